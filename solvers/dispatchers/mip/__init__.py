"""Dispatch as a choice among tours: the rolling `mip`, and `hindsight`."""
