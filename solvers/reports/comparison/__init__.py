"""A comparison as sentences, tables, a page and a workbook."""
