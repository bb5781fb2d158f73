"""What the uncovered trips have in common."""

from collections import Counter
from functools import lru_cache

from cwenv.model.bars import Bar
from cwenv.support.clock import DAY, HOUR
from cwtui.app.drawing import signs
from cwtui.app.drawing.graphs import chart, meter
from cwtui.app.drawing.text import Line, Span, fit
from cwtui.app.playback.episode import Episode
from cwtui.app.playback.reasons import too_long, why_uncovered
from cwtui.app.widgets.canvas import Panel

_CAUSES = {
    Bar.WINDOW: "No window open",
    Bar.REST: "Not yet rested",
    Bar.LONG_REST: "On a long rest",
    Bar.HOLD: "Held too long",
    Bar.HOURS: "Out of hours",
    Bar.LIMBO: "Out of limbo hours",
}


class _Tally:
    """Counts over an episode's first uncovered trips, moved on or back from the last count."""

    def __init__(self, episode: Episode) -> None:
        self._episode, self._counted = episode, 0
        self.causes: Counter[str] = Counter()
        self.lanes: Counter[str] = Counter()
        self.hours: Counter[int] = Counter()

    def up_to(self, count: int) -> "_Tally":
        episode, change = self._episode, 1 if count > self._counted else -1
        for place in range(min(count, self._counted), max(count, self._counted)):
            trip = episode.decided(episode.replay.uncovered[place])
            call = episode.header.horizon.start + episode.trips.departure[trip] - episode.notice
            self.causes[self._cause(trip)] += change
            self.lanes[episode.lane(trip)] += change
            self.hours[call % DAY // HOUR] += change
        self._counted = count
        return self

    def _cause(self, trip: int) -> str:
        if too_long(self._episode, trip):
            return "Trip too long"
        miss = self._episode.replay.misses.get(trip)
        return _CAUSES.get(miss.bar, "Other") if miss else "No near miss"


_tally = lru_cache(maxsize=2)(_Tally)


class Causes(Panel):
    heading = "Uncovered trips"

    def body(self, width: int, height: int) -> list[Line]:
        if not (total := self.now.uncovered()):
            return [[Span("None so far.", "muted")]]
        tally = _tally(self.episode).up_to(total)
        lines: list[Line] = []
        label = 18
        for title, counts in (("By the nearest miss", tally.causes), ("By lane", tally.lanes)):
            lines.append([Span(title, "muted")])
            for name, count in sorted((+counts).items(), key=lambda item: (-item[1], item[0]))[:6]:
                bar = meter(count, total, max(width - label - 9, 1), "uncovered")
                lines.append([*fit([Span(name)], label), Span(f"{count:>7,} ", "bold"), *bar])
            lines.append([])
        if (rows := min(height - len(lines) - 2, 8)) > 0 and (each := width // 24) > 1:
            by_hour = [tally.hours[hour] for hour in range(24)]
            lines.append([Span("By the hour of the call", "muted")])
            for row in chart(by_hour, max(by_hour), rows):
                lines.append([Span("".join(cell * (each - 1) + " " for cell in row), "uncovered")])
            marks = "".join(f"{hour:02d}".ljust(3 * each) for hour in range(0, 24, 3))
            lines += [[Span(marks, "muted")], []]
        episode = self.episode
        latest = episode.replay.uncovered[max(total - (height - len(lines) - 1), 0) : total]
        lines += [[Span("The latest", "muted")]] * bool(latest)
        for trip in map(episode.decided, reversed(latest)):
            when = Span(f"{episode.when(episode.trips.departure[trip]):<17}", "muted")
            why = Span(f" {why_uncovered(episode, trip)}")
            lines.append([when, signs.trip(episode, trip, "uncovered"), why])
        return lines
