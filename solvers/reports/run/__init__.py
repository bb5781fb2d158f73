"""One episode as sentences, tables, a page and a workbook."""
