"""What an audit found: in words, and as a page or a workbook."""
