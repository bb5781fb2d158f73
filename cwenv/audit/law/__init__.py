"""49 U.S.C. 21103 alone, as it bears on a railroad's own duty log."""
