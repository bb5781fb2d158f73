"""The study of the paper, as tables and as a page."""
