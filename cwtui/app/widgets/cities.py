"""The Board proper: who stands where in each city."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from cwenv.support.clock import HOUR, minutes
from cwtui.app.drawing import signs
from cwtui.app.drawing.graphs import hours, meter
from cwtui.app.drawing.table import box
from cwtui.app.drawing.text import Line, Span, cells, fit, spread, widest, width_of
from cwtui.app.playback.moment import NOT_WORKING, TRAVELLING, Moment, State, Status
from cwtui.app.playback.stories import ready_at, vehicle
from cwtui.app.playback.viewpoint import clamped
from cwtui.app.widgets.canvas import Canvas

_NARROWEST = 26
_WIDE = 34
_TIME_WIDTH = len("Tue 14:30")
_FIRST_GROUPS = 3  # these get a few rows before the others get any
_FIRST_ROWS = 6
_TAG_WIDTH = 11
_TAGS = {
    State.LONG_REST: "long",
    State.LEAVE: "leave",
    State.SICK: "sick",
}


class _Group(NamedTuple):
    title: str
    ink: str
    columns: tuple[str, str]
    members: list[Status]
    facts: Callable[[Status], tuple[str, str]]


def _groups(now: Moment, city: int) -> list[_Group]:
    episode = now.episode

    def at(t: int | None) -> str:
        return "–" if t is None else now.soon(t)

    def waiting(status: Status) -> tuple[str, str]:
        return hours(now.t - status.since), at(status.until)

    def held(status: Status) -> tuple[str, str]:
        ready = ready_at(episode, status.since)
        return "now" if ready <= now.t else at(ready), at(status.until)

    def resting(status: Status) -> tuple[str, str]:
        return at(status.until), at(now.back_on_call(status.engineer, status.until or now.t))

    def riding(status: Status) -> tuple[str, str]:
        assert status.event is not None
        overdue = status.event.end < now.t
        return vehicle(episode, status.event), "overdue" if overdue else at(status.until)

    def away(status: Status) -> tuple[str, str]:
        return "", at(status.until)

    def those(*states: State) -> list[Status]:
        return now.in_city(city, *states)

    def extra(status: Status) -> tuple[str, str]:
        if status.state is State.ON_CALL:
            return "", "on call"
        return status.state.value, at(status.until)

    extras = now.extra_board(city)
    rests = State.RESTING, State.LONG_REST
    return [
        _Group("On call", "on-call", ("waited", "closes"), now.queue(city), waiting),
        *[_Group("Extra board", "accent", ("", "until"), extras, extra)] * bool(extras),
        _Group("Held", "held", ("ready", "van"), those(State.HELD), held),
        _Group("Resting", "resting", ("until", "back"), those(*rests), resting),
        _Group("Called", "called", ("for", "leaves"), those(State.CALLED), riding),
        _Group("Inbound", "driving", ("on", "due"), those(*TRAVELLING), riding),
        _Group("Rest days", "absent", ("", "back"), those(*NOT_WORKING), away),
        _Group("Off", "muted", ("", "opens"), those(State.OFF), away),
    ]


def _share(sizes: list[int], rows: int) -> list[int]:
    """Rows for each group's members, dealt out in turn."""
    given = [0] * len(sizes)
    turns = [*range(_FIRST_GROUPS)] * _FIRST_ROWS + [*range(len(sizes))] * rows
    for group in turns:
        cost = 1 if given[group] else 2  # the first member brings a heading
        if given[group] < sizes[group] and cost <= rows:
            given[group] += 1
            rows -= cost
    return given


def _counts(statuses: list[Status], width: int) -> Line:
    """How many are in each state, in words if there is room."""
    states = [status.state for status in statuses]
    line: Line = []
    for worded in (True, False):
        line = []
        for state in sorted(set(states), key=list(State).index):
            sign = signs.STATES[state]
            count = states.count(state)
            text = f"{sign.text} {count} {state.value} " if worded else f"{sign.text}{count}"
            line += [Span(" " if line else ""), Span(text, sign.ink)]
        if width_of(line) <= width:
            break
    return line


class Cities(Canvas, can_focus=True):
    """As many as fit, from the chosen one. Of a large network, only that one."""

    def _shown(self, width: int) -> Sequence[int]:
        if self.view.schematic is None:
            return [self.view.chosen_city()]
        listed = self.view.cities()
        fitting = min(len(listed), max(width // _NARROWEST, 2))
        first = min(listed.index(self.view.chosen_city()), len(listed) - fitting)
        return listed[first : first + fitting]

    def move(self, rows: int) -> None:
        listed = self.view.cities()
        first = self._shown(self.size.width)[0]
        if first in listed:
            self.view.city = listed[clamped(listed.index(first) + rows, len(listed))]

    def draw(self, width: int, height: int) -> list[Line]:
        plan = self.view.schematic
        shown = self._shown(width)
        lines: list[Line] = [[] for _ in range(height)]
        for place, city in enumerate(shown):
            size = (place + 1) * width // len(shown) - place * width // len(shown)
            where = ""
            if plan and len(shown) < len(plan.cities):
                where = f" {plan.cities.index(city) + 1}/{len(plan.cities)} ↑↓"
            name = self.episode.cities.within(size - 5 - len(where))[city]
            body, note = self._city(city, size - 4, height - 2)
            title = [Span(name, "bold"), Span(where, "muted")]
            for line, part in zip(lines, box(title, body, size, height, note), strict=True):
                line += part
        return lines

    def _city(self, city: int, width: int, height: int) -> tuple[list[Line], Line]:
        """The city's groups, and a count of those for which there is no room."""
        groups = _groups(self.now, city)
        sizes = [len(group.members) for group in groups]
        sizes[0] = sizes[0] or 1  # an empty queue is news
        shares = _share(sizes, height)
        spaced = sum(shares) + 2 * sum(map(bool, shares)) - 1 <= height
        lines: list[Line] = []
        left_out: list[Status] = []
        for group, share in zip(groups, shares, strict=True):
            if not share:
                left_out += group.members
                continue
            if spaced and lines:
                lines.append([])
            lines += self._group(group, share, width)
        return lines, _counts(left_out, width - 1)

    def _group(self, group: _Group, rows: int, width: int) -> list[Line]:
        members = group.members[:rows]
        facts = [group.facts(status) for status in members]
        last_width = _TIME_WIDTH
        if width < _WIDE:
            last_width = widest((last for _, last in facts), len(group.columns[1]), _TIME_WIDTH + 1)
        name_width = self.episode.names.width(2, min(20, width - last_width - 3))

        first_width = widest((first for first, _ in facts), 0, 20)
        has_first = name_width + first_width + last_width + 4 <= width

        def row(left: Line, first: str, last: str, ink: str = "") -> Line:
            right = [Span(" " + last.rjust(last_width + (width >= _WIDE)), ink)]
            if has_first and width_of(left + right) + cells(first) < width:
                right.insert(0, Span(first, ink))
            return spread(left, right, width)

        count = f" {len(group.members)}" if len(group.members) > rows else ""
        heading = [Span(group.title + count, f"{group.ink} bold")]
        lines = [row(heading, *group.columns, ink="muted")]
        if not members:
            lines.append([Span("  nobody", "muted")])
        spare = width - 2 * (_TIME_WIDTH + 2) - (name_width + 2)
        for place, (status, fact) in enumerate(zip(members, facts, strict=True)):
            lines.append(row(self._member(status, place, name_width, spare), *fact))
        return lines

    def _member(self, status: Status, place: int, name_width: int, spare: int) -> Line:
        """A sign and a name. As room allows, then a word more, and then the hours used."""
        episode = self.episode
        queued = status.state is State.ON_CALL
        is_next = queued and place == 0
        sign = signs.STATES[status.state]
        ink = "on-call bold" if is_next else "muted" if status.state is State.OFF else ""
        day = signs.of_day(self.now, status.engineer)
        line = [
            Span(f"{place + 1 if queued else sign.text}", sign.ink),
            day,
            signs.engineer(episode, status.engineer, name_width, ink),
        ]
        if spare < 7:
            return line
        tag = Span(_TAGS.get(status.state, ""), sign.ink)
        if day is signs.CHANGED_DAY:
            tag = Span("changed", "accent bold")
        if is_next:
            tag = Span(" next ", "on-call solid bold")
        elif status.state is State.HELD:
            homes = episode.cities.within(min(spare, _TAG_WIDTH) - 4)
            tag = Span(f"to {homes[episode.header.homes[status.engineer]]}", "held")
        line = [*fit(line, name_width + 4), tag]
        if spare < 28:
            return line
        used = self.now.meters(status.engineer).hours
        limit = episode.rules.total_hours
        return [
            *fit(line, name_width + 4 + _TAG_WIDTH),
            *meter(used, minutes(limit), min(spare - 23, 20)),
            Span(f" {used / HOUR:.0f}/{limit:g} h", "muted"),
        ]
