"""What each ink looks like in the dark and in the light theme."""

from functools import cache

from rich.style import Style
from textual.theme import Theme

_COLOURS = {
    "text": ("#d8dee9", "#1f2733"),
    "paper": ("#12161d", "#fafaf7"),
    "band": ("#1d2430", "#e9e9e2"),
    "tint": ("#2a3547", "#d9e4f2"),
    "muted": ("#8591a3", "#5f6b7a"),
    "frame": ("#465267", "#aab1ba"),
    "accent": ("#6cb6ff", "#0b62c4"),
    "on-call": ("#7bd88f", "#157a36"),
    "called": ("#5fd7d7", "#087880"),
    "driving": ("#6cb6ff", "#0b62c4"),
    "held": ("#ffa657", "#b35309"),
    "van": ("#f09ad8", "#b0308c"),
    "resting": ("#b1a1f7", "#6a48cf"),
    "absent": ("#c9b08a", "#7d5f2e"),
    "delayed": ("#f2d06b", "#8c6d00"),
    "uncovered": ("#ff7b72", "#cf222e"),
}


def _colour(name: str, dark: bool) -> str:
    return _COLOURS[name][not dark]


@cache
def style(inks: str, dark: bool) -> Style:
    """Later inks go over earlier ones. `solid` fills the background with the colour instead."""
    fore = _colour("text", dark)
    back = _colour("paper", dark)
    bold = False
    for ink in inks.split():
        if ink == "bold":
            bold = True
        elif ink == "chosen":
            back = back if "solid" in inks else _colour("tint", dark)
        elif ink == "band":
            back = _colour("band", dark) if back == _colour("paper", dark) else back
        elif ink == "solid":
            back = fore
            fore = _colour("paper", dark)
        elif ink == "faint":
            fore = _halfway(fore, _colour("paper", dark))
        else:
            fore = _colour(ink, dark)
    return Style(color=fore, bgcolor=back, bold=bold)


def _halfway(one: str, other: str) -> str:
    pairs = zip(bytes.fromhex(one[1:]), bytes.fromhex(other[1:]), strict=True)
    return "#" + bytes((a + b) // 2 for a, b in pairs).hex()


def _theme(name: str, dark: bool) -> Theme:
    colour = {ink: _colour(ink, dark) for ink in _COLOURS}
    return Theme(
        name=name,
        dark=dark,
        primary=colour["accent"],
        accent=colour["accent"],
        foreground=colour["text"],
        background=colour["paper"],
        surface=colour["band"],
        panel=colour["band"],
        success=colour["on-call"],
        warning=colour["delayed"],
        error=colour["uncovered"],
        variables={
            "scrollbar": colour["frame"],
            "scrollbar-background": colour["band"],
            "block-cursor-background": colour["accent"],
            "block-cursor-foreground": colour["paper"],
        },
    )


DARK = _theme("dark", True)
LIGHT = _theme("light", False)
