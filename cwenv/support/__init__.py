"""What all the rest needs: the clock, errors, limits, seeds, compiling and safe writing."""
