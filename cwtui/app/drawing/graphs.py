"""Meters, sparklines and charts in block characters."""

from collections.abc import Sequence

from cwtui.app.drawing.text import Line, Span

CLIPPED = "▲"
_RISING = " ▁▂▃▄▅▆▇█"


def meter(used: float, limit: float, width: int, ink: str = "") -> Line:
    """A bar that turns amber and then red near its limit, unless it is given an ink."""
    share = min(used / limit, 1) if limit else float(used > 0)
    filled = max(round(share * width), used > 0 and width > 0)
    ink = ink or ("uncovered" if share >= 0.9 else "delayed" if share >= 0.7 else "accent")
    return [Span("━" * filled, ink), Span("┄" * (width - filled), "frame")]


def sparkline(values: Sequence[float]) -> str:
    """From the least value to the greatest."""
    low = min(values, default=0)
    high = max(values, default=0)
    return "".join(_RISING[1 + round((value - low) / (high - low or 1) * 6)] for value in values)


def chart(values: Sequence[float], top: float, height: int) -> list[str]:
    """Columns from 0 to `top`, a string a row from the top down. One that is cut is marked."""
    eighths = [max(round(value / (top or 1) * height * 8), value > 0) for value in values]
    rows = [
        [_RISING[min(max(level - 8 * row, 0), 8)] for level in eighths]
        for row in reversed(range(height))
    ]
    for column, value in enumerate(values):
        if rows and value > top:
            rows[0][column] = CLIPPED
    return ["".join(row) for row in rows]


def figure(value: float) -> str:
    return f"{value:,}" if isinstance(value, int) else f"{value:,.2f}"


def hours(length: int) -> str:
    """Minutes in at most five cells: '4h05'."""
    whole, rest = divmod(max(length, 0), 60)
    return f"{whole}h{rest:02d}" if whole < 100 else f"{whole}h"
