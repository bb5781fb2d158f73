"""The event loop: starting an episode, taking a decision, and moving on to the next."""
