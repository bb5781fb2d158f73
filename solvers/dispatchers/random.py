"""The floor that any policy should beat."""

from cwenv.board.policy import RandomPolicy

POLICY = RandomPolicy()
