"""The fewest engineers that reach a coverage target."""
