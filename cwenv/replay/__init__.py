"""Recorded episodes: writing them, and reading them back."""
