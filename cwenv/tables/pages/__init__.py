"""From a file to its rows of text."""
