"""Results as reports: blocks that are built once, and a writer for each form."""
