"""Users' CSV, TSV and xlsx tables, in and out."""
