"""What the library raises and warns about when its input is at fault."""

import difflib
import re
import warnings
from collections.abc import Iterable, Sequence

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_BRIEF = 60


class InputError(ValueError):
    """A file or an option is wrong. The message names the cause and the mend."""


class InputWarning(UserWarning):
    """The input was used, but not wholly or not as the user may expect."""


def warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=3)


def printable(text: str) -> str:
    """The text with control characters spelt out, so that it cannot drive a terminal."""
    return _CONTROL.sub(lambda found: ascii(found.group())[1:-1], text)


def brief(value: object) -> str:
    """A value of the wrong kind, for a message. It may be as large as a whole roster."""
    text = repr(value)
    return text if len(text) <= _BRIEF else text[:_BRIEF] + "…"


def first_few(items: Sequence[object], most: int) -> str:
    """'2, 3, 9', or '2, 3, 9, …' if there are more."""
    return ", ".join(map(str, items[:most])) + (", …" if len(items) > most else "")


def suggest(word: object, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or lists them."""
    names = list(known)
    folded = {name.casefold(): name for name in names}
    close = difflib.get_close_matches(str(word).casefold(), folded, n=1)
    if close:
        return f"Did you mean {folded[close[0]]!r}?"
    return f"Choose from {first_few(names, 30)}."
