"""The command line and the terminal app. It offers no Python interface."""

__all__: list[str] = []
