"""Plots, as data. A page draws them all, and the terminal draws `Lines` that have a `span`."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias


class Series(NamedTuple):
    """Points, each with an interval on `y` if `low` and `high` are given."""

    name: str
    x: Sequence[Any]  # for `Bars`, the categories
    y: Sequence[float | None]  # one that is None or not finite is left out
    low: Sequence[float | None] | None = None
    high: Sequence[float | None] | None = None
    dashed: bool = False
    colour: int | None = None  # from 0, so that two series can share one


class Lines(NamedTuple):
    """Lines, with their intervals as bands."""

    title: str
    series: Sequence[Series]
    x_label: str
    y_label: str
    level: tuple[float, str] | None = None  # a labelled rule across, such as a target
    span: Sequence[float] = ()  # the heights that the terminal's few rows must show
    scatter: bool = False  # dots alone, against y = x


class Bars(NamedTuple):
    """Bars across from zero, a group for each category, with their intervals as whiskers."""

    title: str
    series: Sequence[Series]
    label: str
    dots: bool = False  # in place of the bars


class Picture(NamedTuple):
    """A drawing of a report's own: SVG elements from `writers.markup.tag`, in a box of pixels."""

    title: str
    marks: Sequence[str]
    width: float
    height: float
    aside: str = ""  # a quieter remark beside the title


Plot: TypeAlias = Lines | Bars | Picture


class Plots(NamedTuple):
    """One plot, or several side by side."""

    plots: Sequence[Plot]
    small: bool = False  # many to a row
    key: Mapping[str, str] | None = None  # for pictures: what each class of mark stands for
