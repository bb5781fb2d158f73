"""What one cell may hold, as people write it."""
