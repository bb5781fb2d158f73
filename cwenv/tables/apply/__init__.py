"""Read a table by its layout. Nothing here guesses, or knows a header."""
