"""Learned policies: their weights, how they decide and how they are trained."""
