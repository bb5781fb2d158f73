"""Demand: stated rhythms, demand learned from history, and drawing trips from either."""
