"""The experiment of Guo and Bard: its grid of cases, their results, and its statistics."""
