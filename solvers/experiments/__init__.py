"""Comparisons, sizing and the study of the paper."""
