"""Options, district files and the built-in districts."""
