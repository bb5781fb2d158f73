"""The caller's desk in the terminal: on files that are watched, or at a moment of a game."""
