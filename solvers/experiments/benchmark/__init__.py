"""Scoring policies on fixed tasks, from 0 at FIFO to 1 at a proven bound."""
