"""What the uncovered trips have in common."""

from collections import Counter
from functools import lru_cache

from cwenv.support.clock import DAY, HOUR
from cwtui.app.drawing import signs
from cwtui.app.drawing.graphs import chart, meter
from cwtui.app.drawing.text import Line, Span, fit
from cwtui.app.playback.episode import Episode
from cwtui.app.widgets.canvas import Panel

_LABEL_WIDTH = 19
_MOST_BARS = 6


class _Counts:
    """Over an episode's first uncovered trips, moved on or back from the last count."""

    def __init__(self, episode: Episode) -> None:
        self._episode = episode
        self._counted = 0
        self.causes: Counter[str] = Counter()
        self.lanes: Counter[str] = Counter()
        self.hours: Counter[int] = Counter()

    def up_to(self, count: int) -> "_Counts":
        episode = self._episode
        change = 1 if count > self._counted else -1
        for place in range(min(count, self._counted), max(count, self._counted)):
            event = episode.replay[episode.replay.uncovered[place]]
            self.causes[episode.cause(event.trip).name] += change
            self.lanes[signs.lane(episode, episode.ends(event.trip), _LABEL_WIDTH).text] += change
            self.hours[episode.wall(event.t) % DAY // HOUR] += change
        self._counted = count
        return self


_counts = lru_cache(maxsize=2)(_Counts)


class Causes(Panel):
    heading = "Uncovered trips"

    def body(self, width: int, height: int) -> list[Line]:
        if not (total := self.now.uncovered()):
            return [[Span("None so far.", "muted")]]
        counts = _counts(self.episode).up_to(total)
        lines = _bars("By cause", counts.causes, width) + _bars("By lane", counts.lanes, width)
        lines += _by_hour(counts.hours, width, min(height - len(lines) - 2, 8))
        return lines + self._latest(total, height - len(lines) - 1)

    def _latest(self, total: int, rows: int) -> list[Line]:
        if rows <= 0:
            return []
        episode = self.episode
        lines = [[Span("The latest", "muted")]]
        for number in reversed(episode.replay.uncovered[max(total - rows, 0) : total]):
            event = episode.replay[number]
            when = Span(f"{episode.when(event.start):<17}", "muted")
            train = Span(episode.trip_id(event.trip), "uncovered", f"trip({event.trip})")
            lines.append([when, train, Span(f" {episode.cause(event.trip).why}")])
        return lines


def _bars(title: str, counts: Counter[str], width: int) -> list[Line]:
    lines = [[Span(title, "muted")]]
    ranked = sorted((+counts).items(), key=lambda item: (-item[1], item[0]))
    for name, count in ranked[:_MOST_BARS]:
        bar = meter(count, counts.total(), max(width - _LABEL_WIDTH - 9, 1), "uncovered")
        lines.append([*fit([Span(name)], _LABEL_WIDTH), Span(f"{count:>7,} ", "bold"), *bar])
    return [*lines, []]


def _by_hour(counts: Counter[int], width: int, rows: int) -> list[Line]:
    each = width // 24
    if rows <= 0 or each < 2:
        return []
    by_hour = [counts[hour] for hour in range(24)]
    lines = [[Span("By the hour of the call", "muted")]]
    for row in chart(by_hour, max(by_hour), rows):
        lines.append([Span("".join(cell * (each - 1) + " " for cell in row), "uncovered")])
    marks = "".join(f"{hour:02d}".ljust(3 * each) for hour in range(0, 24, 3))
    return [*lines, [Span(marks, "muted")], []]
