"""Whether the app can open. Asking does not load Textual."""

import sys


def has_terminal() -> bool:
    # The app reads standard input and draws on standard error; piped output asks for text.
    return all(stream and stream.isatty() for stream in (sys.stdin, sys.__stdout__, sys.stderr))
