"""The fewest engineers that reach a coverage target, or the cheapest crew."""
