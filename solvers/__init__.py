"""Planners, dispatch policies, and fair ways to compare them."""
