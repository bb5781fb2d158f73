"""A planned roster, and what to expect of it."""
