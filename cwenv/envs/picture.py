"""The Board as a picture: a row for each city's line-up and each engineer, over three days.

It shows only what is known. Pillow draws it, so this loads only when a picture is asked for.
"""

from collections.abc import Mapping
from functools import cache

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from cwenv.board.board import Board, known_state, whole_state
from cwenv.board.state.known import FIRST_ENGINEER, HELD, HOME, RETURN, View
from cwenv.envs.ansi import question
from cwenv.model.calendar import DAY_OFF, beginnings
from cwenv.model.duties import RECREW, RELIEF, TRAIN
from cwenv.support.clock import DAY, HOUR, to_datetime
from cwenv.support.errors import printable
from cwenv.support.records import Array

# Every frame has one size, in the multiples of 16 that video encoders want.
WIDTH = 960
HEIGHT = 640
_LEFT = 130
_TOP = 78
_BOTTOM = HEIGHT - 32
_PAST = DAY
_AHEAD = 2 * DAY
_TEXT = 12  # pixels
_LEAST_TEXT = 9
_INK = "#1f2933"
_COLOURS = {
    "window": "#d5ecd4",
    "day off": "#e4e4e7",
    "absent": "#f3d9e6",
    "train": "#0072b2",
    "van": "#e69f00",
    "relief": "#7b3294",
    "held": "#56b4e9",
    "rest": "#7b8794",
    "at hand": "#d55e00",
}
_DUTIES = {TRAIN: "train", RELIEF: "relief", RECREW: "relief"}

_font = cache(ImageFont.load_default)


class _Chart:
    """Rows against time."""

    def __init__(self, now: int, rows: int) -> None:
        self.image = Image.new("RGB", (WIDTH, HEIGHT), "white")
        self.pen = ImageDraw.Draw(self.image)
        self._now = now
        self.height = min((_BOTTOM - _TOP) / rows, 28)
        self.bottom = _TOP + rows * self.height

    def x(self, minute: int) -> float:
        share = (minute - self._now + _PAST) / (_PAST + _AHEAD)
        return _LEFT + (WIDTH - _LEFT) * min(max(share, 0), 1)

    def bar(self, row: float, start: int, end: int, what: str, share: float = 0.6) -> None:
        """`share` is of the row's height."""
        if self.x(start) < self.x(end):
            middle = _TOP + (row + 0.5) * self.height
            half = max(share * self.height - 1, 0) / 2
            box = self.x(start), middle - half, self.x(end), middle + half
            self.pen.rectangle(box, _COLOURS[what])

    def write(self, x: float, y: float, words: str, colour: str = _INK, size: int = _TEXT) -> None:
        self.pen.text((x, y), printable(words), colour, _font(size), anchor="lm")

    def label(self, row: int, x: float, words: str, colour: str = _INK) -> None:
        size = min(max(round(self.height) + 1, _LEAST_TEXT), _TEXT)
        self.write(x, _TOP + (row + 0.5) * self.height, words, colour, size)


def picture(board: Board, actions: Mapping[int, int] | None = None) -> Array:
    """`actions` has each offered engineer's action, where those are not the Board's own."""
    view = known_state(board)
    cities = board.district.cities
    chart = _Chart(int(view.board.now), len(cities) + len(view.crew))
    marks = _marks(board, view, actions)
    row = 0
    for city, name in enumerate(cities):
        chart.label(row, 8, f"Trains from {name}"[:20])
        _lineup(chart, row, board, view, city)
        row += 1
        for number in np.flatnonzero(view.crew["home"] == city).tolist():
            words = board.everyone[number].name[:9] + marks.get(number, "")
            if number in marks:
                chart.label(row, 20, words, _COLOURS["at hand"])
            elif chart.height >= _LEAST_TEXT - 1:
                chart.label(row, 20, words)
            _days(chart, row, view, number)
            _work(chart, row, board, view, number)
            row += 1
    _headings(chart, board)
    return np.array(chart.image)


def _marks(board: Board, view: View, actions: Mapping[int, int] | None) -> dict[int, str]:
    """The engineers whom the decision is about."""
    if board.done:
        return {}
    if view.board.kind == RETURN:
        return {int(view.board.returning): " has arrived"}
    if actions is None:
        actions = {action - FIRST_ENGINEER: action for action, *_ in board.decision().options}
    return {number: f": action {action}" for number, action in actions.items()}


def _lineup(chart: _Chart, row: int, board: Board, view: View, city: int) -> None:
    for place, trip in enumerate(view.lineup):
        if trip.origin == city:
            at_hand = view.board.kind != RETURN and place == view.board.at_hand
            lane = row + (trip.planned % 3 - 1) * 0.3  # so that trains that overlap both show
            ends = trip.departure + trip.length
            chart.bar(lane, trip.departure, ends, "at hand" if at_hand else "train", 0.25)


def _days(chart: _Chart, row: int, view: View, number: int) -> None:
    engineer = view.crew[number]
    days = view.roster.days[engineer.days_at : engineer.days_at + engineer.last_day + 1]
    begins = beginnings(np.array([engineer.first_opening]), np.asarray(days)[None])[0].tolist()
    for day, start, end in zip(days, begins, begins[1:], strict=False):
        if day.open:
            chart.bar(row, start, start + int(day.window), "window", 0.9)
        elif day.rostered == DAY_OFF or day.absent:
            chart.bar(row, start, end, "day off" if day.rostered == DAY_OFF else "absent", 0.9)


def _work(chart: _Chart, row: int, board: Board, view: View, number: int) -> None:
    engineer = view.crew[number]
    if engineer.place == HOME:
        chart.bar(row, engineer.arrives, engineer.rested_at, "rest", 0.15)
    elif engineer.place == HELD:
        chart.bar(row, engineer.arrives, view.board.now, "held", 0.3)
    episodes = whole_state(board)
    duties = episodes.duties[0, : episodes.progress["duties"][0]]
    for duty in duties[(duties["engineer"] == number) & (duties["end"] > view.board.now - _PAST)]:
        chart.bar(row, duty.start - duty.held, duty.start, "held", 0.3)
        chart.bar(row, duty.start, duty.end, _DUTIES.get(duty.kind, "van"))


def _headings(chart: _Chart, board: Board) -> None:
    clock = board.district.clock
    zero = board.district.horizon.start
    kpis = board.kpis()
    counts = (
        f"{kpis['covered']} covered, {kpis['uncovered']} uncovered, {kpis['unfilled']} unfilled"
    )
    chart.write(8, 16, f"{clock.iso(board.now)}    {counts}    cost {kpis['cost']:.1f}", size=16)
    asked = "The episode is over." if board.done else question(board, board.decision())
    chart.write(8, 40, asked, _COLOURS["at hand"], 16)
    wall = clock.to_wall(board.now - _PAST)
    for tick in range(wall - wall % (12 * HOUR) + 12 * HOUR, wall + _PAST + _AHEAD, 12 * HOUR):
        x = chart.x(clock.from_wall(tick) - zero)
        chart.pen.line((x, _TOP - 18, x, _TOP), _COLOURS["rest"])
        chart.write(x + 4, _TOP - 11, f"{to_datetime(tick):%a %H:%M}")
    now = chart.x(board.now - zero)
    chart.pen.line((now, _TOP, now, chart.bottom), _INK)
    for place, (what, colour) in enumerate(_COLOURS.items()):
        x = _LEFT + 90 * place
        chart.pen.rectangle((x, HEIGHT - 22, x + 12, HEIGHT - 10), colour)
        chart.write(x + 18, HEIGHT - 16, what)
