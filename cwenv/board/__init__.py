"""The compiled engine: its state, who may drive, and what happens next."""
