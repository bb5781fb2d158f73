"""A screen as one SVG that needs no font from the web, and whose rules and blocks join up."""

import re
from collections.abc import Iterable, Iterator
from html import escape
from itertools import groupby

from rich.color import Color
from rich.segment import Segment

from cwtui.app.drawing.text import cells

_WIDTH = 9  # of a cell, in pixels
_HEIGHT = 18
_MARGIN = 8
_FONT = 'font-family="\'DejaVu Sans Mono\',Menlo,Consolas,monospace" font-size="15"'

# Characters that fill their cell from side to side, as the top and height of each stripe.
_STRIPES: dict[str, tuple[tuple[float, float], ...]] = {
    "─": ((8.5, 1),),
    "━": ((7.5, 3),),
    "═": ((6.5, 1), (10.5, 1)),
    **{block: ((_HEIGHT - n * 2.25, n * 2.25),) for n, block in enumerate("▁▂▃▄▅▆▇█", 1)},
}
# Characters that are one stroke, from the top left of their cell.
_STROKES = {
    "│": "m4.5 0v18",
    "┤": "m4.5 0v18m0-9h-4.5",
    "║": "m2.5 0v18m4 0v-18",
    "╚": "m2.5 0v11h6.5m-2.5-11v7h2.5",
    "╝": "m6.5 0v11h-6.5m2.5-11v7h-2.5",
    "╡": "m4.5 0v18m0-11h-4.5m0 4h4.5",
    "╞": "m4.5 0v18m0-11h4.5m0 4h-4.5",
    "┄": "m1 9h2m2.5 0h2",
    "▏": "m.5 0v18",
    "╭": "m4.5 18v-4.5q0-4.5 4.5-4.5",
    "╮": "m4.5 18v-4.5q0-4.5-4.5-4.5",
    "╰": "m4.5 0v4.5q0 4.5 4.5 4.5",
    "╯": "m4.5 0v4.5q0 4.5-4.5 4.5",
}
# A phrase, or else a run of one sign or of spaces. Signs are the blocks from arrows to dingbats.
_PIECES = re.compile(r"[^ ←-➿]+(?: [^ ←-➿]+)*|(.)\1*")
_NOT_XML = re.compile("[\ufffe\uffff]")


def as_svg(rows: list[list[Segment]], columns: int, ink: str, paper: str) -> str:
    width = columns * _WIDTH + 2 * _MARGIN
    height = len(rows) * _HEIGHT + 2 * _MARGIN
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" {_FONT}>',
        f'<rect width="{width}" height="{height}" rx="{_MARGIN}" fill="{paper}"/>',
    ]
    for number, row in enumerate(rows):
        parts.append("".join(_row(row, _MARGIN + number * _HEIGHT, ink, paper)))
    return "\n".join([*parts, "</svg>\n"])


def _row(row: Iterable[Segment], y: int, ink: str, paper: str) -> Iterator[str]:
    def look(segment: Segment) -> tuple[str, str, bool]:
        if (style := segment.style) is None:
            return ink, paper, False
        return _hex(style.color, ink), _hex(style.bgcolor, paper), bool(style.bold)

    x = _MARGIN
    for (fore, back, bold), alike in groupby(row, look):
        text = _NOT_XML.sub("\ufffd", "".join(segment.text for segment in alike))
        if back != paper:
            yield _stripe(x, y, cells(text) * _WIDTH, _HEIGHT, back)
        for piece in _PIECES.finditer(text):
            yield from _piece(piece[0], bool(piece[1]), x, y, fore, bold)
            x += cells(piece[0]) * _WIDTH


def _piece(text: str, signs: bool, x: int, y: int, fore: str, bold: bool) -> Iterator[str]:
    width = cells(text) * _WIDTH
    places = range(x, x + width, cells(text[0]) * _WIDTH or _WIDTH)
    paint = f'y="{y + 14}" fill="{fore}"' + ' font-weight="bold"' * bold
    if not signs:
        yield f'<text x="{x}" {paint} textLength="{width}">{escape(text, False)}</text>'
    elif text[0] in _STRIPES:
        yield from (_stripe(x, y + top, width, tall, fore) for top, tall in _STRIPES[text[0]])
    elif text[0] in _STROKES:
        path = "".join(f"M{at} {y}{_STROKES[text[0]]}" for at in places)
        yield f'<path d="{path}" fill="none" stroke="{fore}"/>'
    elif text[0] != " ":
        yield from (f'<text x="{at}" {paint}>{text[0]}</text>' for at in places)


def _stripe(x: int, y: float, width: int, height: float, colour: str) -> str:
    return f'<path d="M{x} {y:g}h{width}v{height:g}h-{width}z" fill="{colour}"/>'


def _hex(colour: Color | None, default: str) -> str:
    return default if colour is None or colour.is_default else colour.get_truecolor().hex
