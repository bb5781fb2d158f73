"""The clock that runs over an episode, or over two of the same trips."""

from bisect import bisect_left
from collections.abc import Sequence

from cwenv.support.clock import DAY, HOUR, WEEK
from cwtui.app.playback.differences import Difference, differences
from cwtui.app.playback.episode import Episode
from cwtui.app.playback.moment import Moment

SPEEDS = (10, 30, HOUR, 2 * HOUR, 4 * HOUR, 12 * HOUR, DAY, WEEK)  # minutes a second


class Player:
    """`now` is the moment shown. With a `rival`, `rival_now` is the same time in that one."""

    def __init__(self, episode: Episode, rival: Episode | None = None) -> None:
        self.episode = episode
        self.rival: Episode | None = None
        self.differences: list[Difference] = []
        self.playing = True
        self.speed = HOUR
        self.growing = False  # more events may come, so their end is no reason to pause
        self.tracking = False  # stay at the newest event
        self.pending_at: int | None = None  # the time of a decision that waits for the user
        self._spare = 0.0
        self._show(episode.start, episode.replay.logged)
        if rival:
            self.compare_with(rival)

    @property
    def end(self) -> int:
        if self.pending_at is not None:
            return max(self.pending_at, self.episode.end)
        if self.rival and self.rival.replay.whole and self.episode.replay.whole:
            return max(self.episode.end, self.rival.end)
        return min(self.episode.end, self.rival.end) if self.rival else self.episode.end

    @property
    def at_end(self) -> bool:
        return self.now.t >= self.end and self.now.seen >= self.episode.seen_by(self.end)

    def compare_with(self, rival: Episode) -> None:
        self.differences = differences(self.episode, rival)
        self.rival = rival
        self._show(self.now.t, self.now.seen)

    def swap(self) -> None:
        """Give the rival the views that show one episode."""
        if self.rival:
            rival = self.episode
            self.episode = self.rival
            self._show(self.now.t, self.episode.seen_by(self.now.t))
            self.compare_with(rival)

    def catch_up(self) -> None:
        """Take in the events that the replay has gained."""
        self.episode.catch_up()
        logged = self.episode.replay.logged
        if self.tracking:
            self.seek(self.end)
        elif (
            self.now.seen <= logged < self.episode.seen_by(self.now.t - 1) or self.now.seen < logged
        ):
            self.seek(self.episode.start)  # the first decision came before the horizon

    def wait_at(self, t: int | None) -> None:
        """Stop at the decision that waits for the user, or with None at the end."""
        self.pending_at = t
        self.playing = False
        if t is not None:
            self.episode.start = min(self.episode.start, t - 1)
        self.catch_up()
        self.seek(self.end)

    def advance(self, seconds: float) -> None:
        """Let real time pass."""
        if not self.playing:
            return
        passed, self._spare = divmod(self._spare + seconds * self.speed, 1)
        if passed:
            self.seek(self.now.t + int(passed))
        if self.at_end and not self.growing:
            self.playing = False

    def toggle(self) -> None:
        if not self.playing and self.at_end and not self.growing:
            self.seek(self.episode.start)
        self.playing = not self.playing
        self.tracking &= self.playing

    def change_speed(self, steps: int) -> None:
        self.speed = SPEEDS[min(max(SPEEDS.index(self.speed) + steps, 0), len(SPEEDS) - 1)]

    def seek(self, t: int) -> None:
        t = min(max(t, self.episode.start), self.end)
        self.tracking &= t == self.end
        self._show(t, self.episode.seen_by(t))

    def stop_at(self, number: int) -> None:
        """Pause just after an event."""
        if number < (logged := self.episode.replay.logged):
            self.stop(self.episode.start, logged)
        elif number >= len(self.episode.replay):
            self.stop(self.end, len(self.episode.replay))
        else:
            self.stop(self.episode.replay.times[number], number + 1)

    def stop(self, t: int, seen: int) -> None:
        """Pause at a moment, or at the end if that comes first."""
        self.playing = False
        self.tracking = False
        if t > self.end:
            self.seek(self.end)
        else:
            self._show(t, min(seen, self.episode.seen_by(t)))

    def step(self, direction: int) -> None:
        self.stop_at(self.now.seen if direction > 0 else self._behind() - 1)

    def to_marker(self, direction: int) -> bool:
        """Stop at the next or previous uncovered, relieved or delayed trip, if there is one."""
        totals = self.episode.totals
        uncovered = self.episode.replay.uncovered
        return self._to_nearest(direction, uncovered, totals.reliefs, totals.delayed)

    def to_uncovered(self, direction: int) -> bool:
        return self._to_nearest(direction, self.episode.replay.uncovered)

    def to_difference(self, direction: int) -> bool:
        return self._to_nearest(direction, [difference.ours for difference in self.differences])

    def _behind(self) -> int:
        """How many events lie behind, leaving out one that the clock is stopped on."""
        now = self.now
        return now.seen - (now.seen > 0 and self.episode.replay.times[now.seen - 1] == now.t)

    def _to_nearest(self, direction: int, *series: Sequence[int]) -> bool:
        found = []
        for numbers in series:
            if direction > 0:
                place = bisect_left(numbers, self.now.seen)
            else:
                place = bisect_left(numbers, self._behind()) - 1
            if 0 <= place < len(numbers):
                found.append(numbers[place])
        if found:
            self.stop_at(min(found) if direction > 0 else max(found))
        return bool(found)

    def _show(self, t: int, seen: int) -> None:
        self.now = Moment(self.episode, t, seen)
        self.rival_now = Moment(self.rival, t, self.rival.seen_by(t)) if self.rival else None
