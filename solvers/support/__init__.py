"""What solvers share: OR-Tools settings, small networks and weights files."""
