"""When things happen, from whichever columns tell it and however they write it."""
