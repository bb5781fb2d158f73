"""The caller's desk: from the Board as it stands, what its futures hold."""
