"""What policies may ask of the Board."""
