"""`cwenv/Dispatch-v0`. It is frozen: released agents were trained on it."""
