"""Where the events shown come from: a file, memory, or solvers at work in another process."""
