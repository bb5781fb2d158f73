"""What a replay shows at any moment, worked out with no terminal and no engine."""
