"""Training the learned policies, and the way to other learners."""
