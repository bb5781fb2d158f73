"""What released observations need, and nothing new may use. It is frozen."""
