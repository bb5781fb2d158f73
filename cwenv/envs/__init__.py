"""Gymnasium environments, thin over the Board."""
