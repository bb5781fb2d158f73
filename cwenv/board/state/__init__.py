"""The Board's arrays: what is known, what is true, and how they are filled."""
