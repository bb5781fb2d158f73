"""A layout as commented TOML, for users to keep and to mend."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from cwenv.support import limits
from cwenv.support.atomic import StrPath
from cwenv.support.errors import InputError, brief, printable, suggest
from cwenv.tables.cells.lengths import UNITS
from cwenv.tables.cells.text import CellError
from cwenv.tables.cells.zones import known_zone
from cwenv.tables.decoding import read_toml
from cwenv.tables.infer.headers import Kind
from cwenv.tables.infer.kinds import KINDS
from cwenv.tables.layout import Layout, formats_for, is_grid_day

VERSION = 1

_PLACE = ("sheet", "separator", "encoding")
_KEYS = ("version", "kind", *_PLACE, "header_row", "unread", "columns", "formats", "words")


def layouts_for(
    kind: Kind, given: StrPath | Iterable[StrPath] | None, columns: Mapping[str, str]
) -> list[Layout]:
    """The saved layouts of this kind, under the choices of `--column`."""
    layouts = [saved for saved in map(read_layout, layout_paths(given)) if saved.kind == kind.name]
    for layout in layouts:
        for name, header in columns.items():
            _set_column(layout, name, header, "named with --column")
    return layouts


def layout_paths(given: object) -> list[StrPath]:
    paths: list[Any] = (
        [*given] if isinstance(given, list | tuple) else [given] * (given is not None)
    )
    if not all(isinstance(path, str | os.PathLike) for path in paths):
        raise InputError(f"layout must be a file or a list of files, not {brief(given)}.")
    return paths


def read_layout(path: StrPath) -> Layout:
    stored = read_toml(path)
    try:
        return _layout(stored, os.fspath(path))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _layout(stored: dict[str, Any], source: str) -> Layout:
    if limits.whole("version", stored.get("version", VERSION), 1, 10**6) > VERSION:
        raise InputError("It is from a later version of callwindow. Upgrade to read it.")
    for key in stored:
        _check("key", key, _KEYS)
    layout = Layout(_check("kind", stored.get("kind", ""), KINDS), source=source)
    layout.sheet, layout.separator, layout.encoding = (_text(k, stored.get(k, "")) for k in _PLACE)
    if len(layout.separator) > 1 or layout.separator in ('"', "\n", "\r", " "):
        raise InputError('separator must be one character, such as ";".')
    layout.header_row = limits.whole("header_row", stored.get("header_row", 0), 0, 10_000)
    layout.unread = _texts("unread", stored.get("unread", []))
    for name, headers in _table("columns", stored.get("columns", {})).items():
        _set_column(layout, name, headers, "named in the layout")
    for key, value in _table("formats", stored.get("formats", {})).items():
        layout.formats[key] = _format(key, _text(key, value))
        layout.reasons["formats", key] = "given in the layout"
    kind = KINDS[layout.kind]
    for name, words in _table("words", stored.get("words", {})).items():
        _check("field", name, [*kind.fields, "grid"])
        layout.words[name] = {t: _text(t, w) for t, w in _table(f"words.{name}", words).items()}
        for word in filter(None, layout.words[name].values()) if name in kind.words else ():
            _check(f"meaning of {name}", word, kind.words[name])
    return layout


def _set_column(layout: Layout, name: str, headers: object, why: str) -> None:
    """`hours = "Run"` is short for a duration and its format."""
    if name in UNITS and "duration" in KINDS[layout.kind].fields and name != "days":
        layout.formats["duration"] = name
        layout.reasons["formats", "duration"] = why
        name = "duration"
    is_day = layout.kind == "roster" and is_grid_day(name) and 0 < int(name[4:9]) <= limits.MAX_DAYS
    if not is_day:
        _check("field", name, KINDS[layout.kind].fields)
    layout.unread += layout.columns.pop(name, ())
    if named := _texts(name, headers):
        layout.columns[name] = named
        layout.reasons["columns", name] = why


def _format(key: str, value: str) -> str:
    if key.endswith("_zone"):
        try:
            return value if value == "none" else known_zone(value)
        except CellError as error:
            raise InputError(f"{key} {error}") from None
    if not formats_for(key):
        raise InputError(f"{key!r} has no formats. Remove it from [formats].")
    return _check(f"format of {key}", value, formats_for(key))


def _check(what: str, value: object, known: Iterable[str]) -> str:
    if not isinstance(value, str) or value not in known:
        raise InputError(f"Unknown {what} {brief(value)}. {suggest(value, known)}")
    return value


def _text(key: str, value: object) -> str:
    if not isinstance(value, str):
        raise InputError(f"{key} must be text in quotes, not {brief(value)}.")
    return value


def _texts(key: str, value: object) -> tuple[str, ...]:
    return tuple(t for v in (value if isinstance(value, list) else [value]) if (t := _text(key, v)))


def _table(key: str, value: object) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f"Write {key} as a table, under the heading [{key}].")
    return value


def layout_text(layout: Layout) -> str:
    return "\n".join(_lines(layout, KINDS[layout.kind])) + "\n"


def _lines(layout: Layout, kind: Kind) -> Iterator[str]:
    yield "# How callwindow reads a table. Mend what is wrong, and give this file with --layout."
    yield f"version = {VERSION}\nkind = {_toml(layout.kind)}"
    yield from (f"{key} = {_toml(getattr(layout, key))}" for key in _PLACE if getattr(layout, key))
    yield f"header_row = {layout.header_row}  # looked at first"
    yield f"unread = {_toml(layout.unread)}  # any other header gets a warning"
    yield "\n# The header of each field. A file that lacks one of them is refused.\n[columns]"
    for name, headers in layout.columns.items():
        if not (is_grid_day(name) and layout.formats.get("grid") == "dates"):  # those move on
            value = _toml(headers if len(headers) > 1 else "".join(headers))
            yield f"{name} = {value}  # {printable(layout.reasons['columns', name])}"
    yield "\n# How the cells are written. One that is left out is chosen from the file.\n[formats]"
    for key, value in layout.formats.items():
        yield f"{key} = {_toml(value)}  # {printable(layout.reasons['formats', key])}"
        if others := [_toml(other) for other in formats_for(key) if other != value]:
            yield f"  # or {', '.join(others)}"
    for name, words in layout.words.items():
        known = ", ".join(map(_toml, kind.words.get(name, ()))) or "the text to read in its place"
        yield f"\n# What each whole value means: {known}.\n[words.{name}]"
        for text, word in words.items():
            yield f"{_toml(text)} = {_toml(word)}{'' if word else '  # not understood'}"


def _toml(value: str | tuple[str, ...]) -> str:
    if isinstance(value, tuple):
        return f"[{', '.join(map(_toml, value))}]"
    escaped = re.sub(r'["\\]', r"\\\g<0>", value).replace("\t", r"\t")
    return '"' + "".join(c if c.isprintable() else f"\\U{ord(c):08X}" for c in escaped) + '"'
