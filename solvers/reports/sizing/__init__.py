"""A sizing as sentences, tables and a page."""
