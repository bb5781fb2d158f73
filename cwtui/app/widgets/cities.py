"""The Board proper: who stands where in each city."""

from collections.abc import Callable
from typing import NamedTuple

from cwenv.support.clock import minutes
from cwtui.app.drawing import signs
from cwtui.app.drawing.graphs import hours, meter
from cwtui.app.drawing.table import box
from cwtui.app.drawing.text import Line, Span, crop, fit, spread, widest, width_of
from cwtui.app.playback.moment import Moment, State, Status
from cwtui.app.playback.reasons import back_on_call, ready_at
from cwtui.app.widgets.canvas import Canvas

_NARROWEST = 26
_ROOMY = 34  # from this width, times carry their weekday


def cities_shown(count: int, first: int, width: int) -> range:
    """As many cities as fit, from `first` where that leaves enough of them."""
    fitting = min(count, max(width // _NARROWEST, 2))
    first = max(0, min(first, count - fitting))
    return range(first, first + fitting)


class _Group(NamedTuple):
    title: str
    ink: str
    columns: tuple[str, str]
    members: list[Status]
    facts: Callable[[Status], tuple[str, str]]


def _groups(now: Moment, city: int, roomy: bool) -> list[_Group]:
    episode, t = now.episode, now.t

    def at(time: int | None) -> str:
        if time is None:
            return "–"
        if roomy:
            return episode.soon(time, t)
        return episode.hour(time) if abs(time - t) < 24 * 60 else episode.weekday(time)

    def train(status: Status) -> str:
        assert status.event is not None
        return "van" if status.state is State.VAN else episode.trip_id(status.event.trip)

    def held(status: Status) -> tuple[str, str]:
        ready = ready_at(episode, status)
        return "now" if ready <= t else at(ready), at(status.until)

    return [
        _Group("On call", "on-call", ("waited", "closes"), now.queue(city),
               lambda s: (hours(t - s.since), at(s.until))),
        _Group("Held", "held", ("ready", "van"), now.in_city(city, State.HELD), held),
        _Group("Resting", "resting", ("until", "back"),
               now.in_city(city, State.RESTING, State.LONG_REST),
               lambda s: (at(s.until), at(back_on_call(episode, s)))),
        _Group("Called", "called", ("for", "leaves"), now.in_city(city, State.CALLED),
               lambda s: (train(s), at(s.until))),
        _Group("Inbound", "driving", ("on", "due"), now.in_city(city, State.DRIVING, State.VAN),
               lambda s: (train(s), at(s.until))),
        _Group("Off", "muted", ("", "opens"), now.in_city(city, State.OFF),
               lambda s: ("", at(s.until))),
    ]  # fmt: skip


def _share(sizes: list[int], rows: int) -> list[int]:
    """Rows for each group's members. The first three groups come before the others get any."""
    given = [0] * len(sizes)
    for tier in (range(3), range(len(sizes))):
        for _ in range(rows if len(tier) > 3 else 6):
            for group in tier:
                cost = 1 if given[group] else 2  # the first member brings a heading
                if given[group] < sizes[group] and cost <= rows:
                    given[group] += 1
                    rows -= cost
    return given


class Cities(Canvas, can_focus=True):
    def move(self, rows: int) -> None:
        count = len(self.episode.cities)
        self.view.first_city = cities_shown(count, self.view.first_city + rows, self.size.width)[0]

    def draw(self, width: int, height: int) -> list[Line]:
        count = len(self.episode.cities)
        shown = cities_shown(count, self.view.first_city, width)
        lines: list[Line] = [[] for _ in range(height)]
        for place, city in enumerate(shown):
            size = (place + 1) * width // len(shown) - place * width // len(shown)
            title = [Span(self.episode.cities[city], "bold")]
            if len(shown) < count:
                title.append(Span(f" {city + 1}/{count} ↑↓", "muted"))
            body, note = self._city(city, size - 4, height - 2)
            for line, part in zip(lines, box(title, body, size, height, note), strict=True):
                line += part
        return lines

    def _city(self, city: int, width: int, height: int) -> tuple[list[Line], Line]:
        """The city's groups, and a count of those for which there is no room."""
        groups = _groups(self.now, city, width >= _ROOMY)
        sizes = [len(group.members) for group in groups]
        sizes[0] = sizes[0] or 1  # an empty queue is news
        shares = _share(sizes, height)
        airy = sum(shares) + 2 * sum(map(bool, shares)) - 1 <= height
        name_width = widest(self.episode.names, 4, 20)
        lines: list[Line] = []
        note: Line = []
        for group, share in zip(groups, shares, strict=True):
            if not share:
                if group.members:
                    sign = signs.STATES[group.members[0].state]
                    words = f" {group.title.lower()}" * (width >= _ROOMY)
                    note += [
                        Span("  " * bool(note)),
                        Span(f"{sign.text} {len(group.members)}{words}", sign.ink),
                    ]
                continue
            lines += [[]] * (airy and bool(lines))
            count = f" {len(group.members)}" if len(group.members) > share else ""
            heading = [Span(group.title + count, f"{group.ink} bold")]
            first, second = group.columns
            fits = width_of(heading) + len(first) + 8 <= width
            lines.append(_row(heading, (first * fits, second), width, "muted"))
            if not group.members:
                lines.append([Span("  nobody", "muted")])
            for place, status in enumerate(group.members[:share]):
                left = self._member(status, place, name_width, width)
                lines.append(_row(left, group.facts(status), width, ""))
        return lines, note

    def _member(self, status: Status, place: int, name_width: int, width: int) -> Line:
        queued, episode = status.state is State.ON_CALL, self.episode
        sign = signs.STATES[status.state]
        ink = "on-call bold" if queued and not place else "muted" * (status.state is State.OFF)
        line = [
            Span(f"{place + 1 if queued else sign.text} ", sign.ink),
            signs.engineer(episode, status.engineer, ink),
        ]
        room = width - 20 - (name_width + 3)
        if room < 6:
            return line
        tag = Span("")
        if queued and not place:
            tag = Span(" next ", "on-call solid bold")
        elif status.state is State.HELD:
            tag = Span(f"to {episode.cities[episode.header.homes[status.engineer]]}", "held")
        elif status.state is State.LONG_REST:
            tag = Span("long", "resting")
        line = [*fit(line, name_width + 4), tag]
        if room < 28:
            return line
        used, limit = self.now.meters(status.engineer).hours, episode.rules.total_hours
        return [
            *fit(line, name_width + 15),
            *meter(used, minutes(limit), min(room - 22, 20)),
            Span(f" {used / 60:.0f}/{limit:g} h", "muted"),
        ]


def _row(left: Line, facts: tuple[str, str], width: int, ink: str) -> Line:
    each = 10 if width >= _ROOMY else 6
    first, second = crop([Span(facts[0], ink)], each), fit([Span(facts[1], ink)], each, right=True)
    return spread(left, [*first, Span(" " * (each < 10)), *second], width)
