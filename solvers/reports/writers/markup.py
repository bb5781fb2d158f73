"""Elements whose text is always escaped."""

import html

from cwenv.support.errors import printable


class Markup(str):
    """Text that `tag` made, and so will not escape again."""


def tag(name: str, *children: object, **attributes: object) -> Markup:
    """An element. `class_` is `class`, `text_anchor` is `text-anchor`; empty ones are left out."""
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{_escaped(value)}"'
        for key, given in attributes.items()
        if (value := round(given, 1) if isinstance(given, float) else given) not in (None, "")
    )
    return Markup(f"<{name}{written}>{''.join(map(_escaped, children))}</{name}>")


def _escaped(value: object) -> str:
    return value if isinstance(value, Markup) else html.escape(printable(str(value)))
