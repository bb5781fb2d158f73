"""From a file's bytes to its text, whichever way it was saved."""

import codecs
import io
import os
import re
import tomllib
from collections.abc import Callable
from typing import Any, TextIO

from cwenv.support.atomic import StrPath
from cwenv.support.errors import InputError, warn

_MEGABYTE = 2**20
# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "cp1250", "cp1251")
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][A-Za-z\x80-\xff]{0,20}")
# Signs of the wrong code page: a symbol or a capital inside a word, accents alone, two alphabets.
_GARBLED = re.compile(
    r"\ufffd|[¡-©«-³µ-¹»-¿×÷ˇ˘˛˝](?=[^\W\d])|(?<=[^\W\d])[¡-¨¬¯±¶-¹¼-¿×÷ˇ˘˛˝Ÿ]"
    r"|^[À-ž]{4,}$|[a-zA-Z][Ѐ-ӿ]|[Ѐ-ӿ][a-zA-Z]|[а-џ][Ѐ-Я]"
)


def read_text(path: StrPath, max_bytes: int) -> str:
    """The whole of a small text file, with every kind of line end turned into a newline."""
    return open_text(read_bytes(path, max_bytes), path, None).read()


def read_toml(path: StrPath) -> dict[str, Any]:
    text = read_text(path, _MEGABYTE).replace("\xa0", " ")  # as when copied from a web page
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{path} is not valid TOML: {error}. Write each option as key = value, "
            "with text in straight quotes and a point in decimals."
        ) from None


def read_bytes(path: StrPath, max_bytes: int) -> bytes:
    data = bytearray()
    try:
        with open(path, "rb") as file:
            size = os.fstat(file.fileno()).st_size
            # A pipe has no size to ask for, so the count goes on while reading.
            while max(size, len(data)) <= max_bytes and (block := file.read(_MEGABYTE)):
                data += block
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot read {path}: {cause}. Check the file's name.") from error
    if max(size, len(data)) > max_bytes:
        raise InputError(
            f"{path} is over the limit of {max_bytes / _MEGABYTE:.3g} MB. "
            "Check that it is the right file, or keep only the part that you need."
        )
    return bytes(data)


def open_text(
    data: bytes,
    path: StrPath,
    encoding: str | None,
    code_page: str = "",
    tell: Callable[[str], None] = warn,
) -> TextIO:
    """The bytes as text that is known to decode to its end. `code_page` is for other than UTF-8."""
    if code_page and not encoding and b"\0" not in data and _bad_line(data, "utf-8"):
        encoding = code_page
    if encoding:
        _check_known(encoding)
    # A mark outranks the option, which may be meant for another file of the same command.
    chosen = next((name for mark, name in _MARKS if data.startswith(mark)), encoding)
    chosen = chosen or _unmarked_utf16(data)
    if not chosen and b"\0" in data:
        raise InputError(f"{path} is not a text file, or is damaged. Save it again as UTF-8.")
    tried = chosen or "utf-8"
    if line := _bad_line(data, tried):
        where = f"{path}, line {line}"
        if chosen or not (chosen := _code_page(data, where, tell)):
            raise InputError(
                f"{where}: this is not {tried.removesuffix('-sig')} text. "
                "Save the file again as UTF-8, or name its encoding with --encoding."
            )
    return io.TextIOWrapper(io.BytesIO(data), chosen or tried)


def _check_known(encoding: str) -> None:
    try:
        "a".encode(encoding)
    except (LookupError, ValueError) as error:
        raise InputError(
            f"Unknown --encoding {encoding!r}. Use a name such as utf-8, utf-16 or cp1250."
        ) from error


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:400]
    for zeros, name in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if len(head) / 4 < zeros.count(0) > 0.9 * head.count(0):
            return name
    return None


def _bad_line(data: bytes, encoding: str) -> int | None:
    """The first line that does not decode. It works in blocks, to hold no second copy."""
    decoder = codecs.getincrementaldecoder(encoding)()
    line = 1
    for at in range(0, len(data), _MEGABYTE):
        block = data[at : at + _MEGABYTE]
        try:
            line += decoder.decode(block, at + _MEGABYTE >= len(data)).count("\n")
        except UnicodeError as error:
            return line + block.count(b"\n", 0, getattr(error, "start", 0))
    return None


def _code_page(data: bytes, where: str, tell: Callable[[str], None]) -> str | None:
    """The likeliest Windows code page. No file says which it is in, so the user is told."""
    first = re.search(rb"[\x80-\xff]", data)
    at = first.start() if first else 0
    found = _FOREIGN_WORD.findall(data, max(0, at - 20), at + _MEGABYTE // 4)
    words = list(dict.fromkeys(found))

    def garbled(page: str) -> int:
        return sum(bool(_GARBLED.search(word.decode(page, "replace"))) for word in words)

    # Rows pasted from elsewhere into UTF-8: any code page would garble the rest.
    if 2 * sum(not _bad_line(word, "utf-8") for word in found) >= len(found):
        return None
    for page in sorted(_CODE_PAGES, key=garbled):
        if 2 * garbled(page) <= len(words) and not _bad_line(data, page):
            tell(
                f"{where}: the file is not UTF-8, so it was read as {page}, which gives "
                f"{words[0].decode(page)!r}. If that is wrong, name the code page with --encoding."
            )
            return page
    return None
