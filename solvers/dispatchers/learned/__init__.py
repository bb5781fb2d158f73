"""The learned dispatcher, for use. `solvers.training` trains it."""
