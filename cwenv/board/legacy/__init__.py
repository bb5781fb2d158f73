"""The observation of `cwenv/Dispatch-v0`. It is frozen: released agents read it."""
