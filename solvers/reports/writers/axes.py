"""Scales with round ticks, and the axes that show them."""

import math
from collections.abc import Iterable

from solvers.reports.writers.markup import Markup, tag

_MOST_STEPS = 6


class Scale:
    """Places values between two pixels, widened to round ticks."""

    def __init__(self, values: Iterable[float], start: float, end: float) -> None:
        known = [float(value) for value in values if math.isfinite(value)] or [0.0]
        low = min(known)
        high = max(known)
        if math.isclose(low, high):  # one value needs a range around it
            high += 1
            low = low - 1 if low else 0
        rough = (high - low) / _MOST_STEPS
        if all(value.is_integer() for value in known):
            rough = max(rough, 1)  # no ticks at half an engineer
        self._step = _round_step(rough)
        first = math.floor(low / self._step + 1e-9)
        last = math.ceil(high / self._step - 1e-9)
        self.ticks = [n * self._step for n in range(first, last + 1)]
        self.start = start
        self.end = end

    def __call__(self, value: float) -> float:
        share = (float(value) - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])
        return round(self.start + share * (self.end - self.start), 1)

    def label(self, tick: float) -> str:
        for size, letter in ((1e6, "M"), (1e3, "k")):
            if tick and self._step >= size / 10 and max(map(abs, self.ticks)) >= 10 * size:
                return f"{tick / size:g}{letter}"
        decimals = max(0, -math.floor(math.log10(self._step) + 1e-9))
        return f"{tick:,.{decimals}f}".replace("-", "−")


def _round_step(least: float) -> float:
    """The smallest step of 1, 2 or 5 times a power of ten that is at least this."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * multiple for multiple in (1, 2, 5, 10) if power * multiple >= least)


def segment(x1: float, y1: float, x2: float, y2: float, kind: str) -> Markup:
    return tag("line", x1=x1, y1=y1, x2=x2, y2=y2, class_=kind)


def x_axis(x: Scale, top: float, bottom: float, title: str) -> list[Markup]:
    marks = [tag("text", title, x=(x.start + x.end) / 2, y=bottom + 38, class_="middle title")]
    for tick in x.ticks:
        marks.append(segment(x(tick), top, x(tick), bottom, "grid" if tick else "zero"))
        marks.append(tag("text", x.label(tick), x=x(tick), y=bottom + 17, class_="middle"))
    return marks


def y_axis(y: Scale, left: float, right: float, title: str) -> list[Markup]:
    turned = f"translate(13 {(y.start + y.end) / 2}) rotate(-90)"
    marks = [tag("text", title, transform=turned, class_="middle title")]
    for tick in y.ticks:
        marks.append(segment(left, y(tick), right, y(tick), "grid" if tick else "zero"))
        marks.append(tag("text", y.label(tick), x=left - 7, y=y(tick) + 4, class_="end"))
    return marks
