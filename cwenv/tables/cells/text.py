"""Names, blanks and yes or no."""

import re
import unicodedata

MAX_TIME_TEXT = 80  # patterns for times would backtrack for minutes over a long run of spaces
MAX_NAME = 200

_INVISIBLE = {0xA0: " ", 0x202F: " ", 0x200B: None, 0xFEFF: None, 0x200E: None, 0x200F: None}
# What spreadsheets show where a formula fails, or where a column is too narrow.
_ERROR_VALUE = re.compile(
    r"#(N/A|NV|N/D|[A-Z_¡¿]{3,12}[!?]|DIV/0!|GETTING_DATA|#{2,})|Err:\d{3}", re.IGNORECASE
)
_NOTHING = {
    "",
    *"-‐‑‒–—―−－.",
    "--",
    "---",
    "n/a",
    "na",
    "nan",
    "nat",
    "null",
    "none",
    "--:--",
    "\\n",
}
_YES = re.compile(
    r"[-+]?0*1([.,]0*)?|[ytxj✓✔☑☒●•*]|yes|true|ja|oui|s[ií]|sim|tak|ano|kyllä|igen|да"
    r"|wahr|vrai|sant|waar|vero|verdadero|prawda"
)
_NO = re.compile(
    r"[-+]?0+([.,]0*)?|[nf☐]|no\.?|false|nej|nein|nei|nee|non|não|nie|ne|ei|nem|нет"
    r"|falsch|faux|falskt|onwaar|falso|fałsz"
)


class CellError(ValueError):
    """A cell cannot be read. The message goes on from the cell's text: 'is not a date. …'."""


def is_error_value(text: str) -> bool:
    return bool(_ERROR_VALUE.fullmatch(text))


def is_nothing(text: str) -> bool:
    """Whether a cell is empty, or holds what people and databases write for empty."""
    return len(text) < 6 and text.lower() in _NOTHING


def optional_name(text: str) -> str:
    """A name, with what the eye cannot tell apart made the same."""
    if len(text) > MAX_NAME:
        raise CellError(f"is over {MAX_NAME} characters. Shorten it.")
    if "\n" in text:
        raise CellError("has a line break. Take it out, or look for a stray quotation mark.")
    if text.startswith(("#", "Err:", "ERR:")) and is_error_value(text):
        raise CellError("is an error.")
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", text.translate(_INVISIBLE)).strip()


def name(text: str) -> str:
    if found := optional_name(text):
        return found
    raise CellError("is blank. Fill it in.")


def name_key(text: str) -> str:
    """A name without its case and spacing."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def header_key(header: str) -> str:
    """A header without its case, spacing and punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", header[:MAX_NAME]).casefold())


def without_remark(header: str) -> str:
    """'Run time (hh:mm)' is 'Run time '."""
    return re.sub(r"[(\[][^()\[\]]*[)\]]\W*$", "", header[:MAX_NAME])


def yes_or_no(text: str) -> bool | None:
    """What a tick box says, or None if the text is no such answer."""
    word = text[:30].lower()
    if _YES.fullmatch(word):
        return True
    return False if _NO.fullmatch(word) or is_nothing(word) else None
