"""Times as people type them."""

import re
from datetime import datetime

from cwenv.support.clock import DAY, HOUR, WEEK, WEEKDAYS, to_minute
from cwenv.support.errors import InputError
from cwtui.app.playback.episode import Episode

EXAMPLES = "2026-01-12 14:30, day 9, day 9 14:30, Fri 06:00, 14:30, +6h, -2d, 50%, end, a trip's id"

_UNITS = {"m": 1, "min": 1, "h": HOUR, "d": DAY, "w": WEEK}
_NUMBER = r"(\d{1,7}(?:\.\d+)?)"
_CLOCK = r"(?:([01]?\d|2[0-3]):([0-5]\d))"
_DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


def parse_moment(text: str, episode: Episode, now: int) -> tuple[int, int]:
    """As `parse_time`, with the events so far, which tell a trip from others in its minute."""
    t = max(parse_time(text, episode, now), episode.start)
    place = _settled_place(text.strip(), episode)
    if place is not None and episode.settled.times[place] == t:
        return t, episode.settled.seen[place]
    return t, episode.seen_by(t)


def _settled_place(name: str, episode: Episode) -> int | None:
    """A trip that is still to be settled has no time yet, and in a game it may not be known."""
    if name not in episode.trips.ids:
        return None
    trip = episode.trips.ids.index(name)
    return episode.settled.trips.index(trip) if trip in episode.settled.trips else None


def parse_time(text: str, episode: Episode, now: int) -> int:
    """The minute that `text` names. A weekday or a time of day means the next one from `now`."""
    t = _minute(text.strip(), episode, now)
    if t is None:
        raise InputError(f"{text[:40]!r} is not a time. Try one of: {EXAMPLES}.")
    # A bare date or a long step may overshoot a little; a wrong month is a mistake.
    if text.strip()[0] not in "+-" and not episode.start - DAY <= t <= episode.end + DAY:
        first, last = (f"{episode.datetime(t):%Y-%m-%d %H:%M}" for t in (0, episode.end))
        raise InputError(f"{text[:40]!r} is outside the replay, which runs {first} to {last}.")
    return t


def _minute(text: str, episode: Episode, now: int) -> int | None:
    folded = text.casefold()
    if folded in ("start", "end"):
        return episode.start if folded == "start" else episode.end
    if found := re.fullmatch(rf"([+-]) *{_NUMBER} *(min|[mhdw])", folded):
        return now + round(float(found[1] + found[2]) * _UNITS[found[3]])
    if found := re.fullmatch(rf"{_NUMBER} *%", folded):
        return round(float(found[1]) / 100 * episode.end)
    if found := re.fullmatch(rf"day *(\d{{1,5}})(?:,? +{_CLOCK})?", folded):
        return _next_at((int(found[1]) - 1) * DAY, found[2], found[3], episode)
    if found := re.fullmatch(_CLOCK, folded):
        return _next_at(now, found[1], found[2], episode)
    if found := re.fullmatch(rf"([a-z]{{3,9}})(?: +{_CLOCK})?", folded):
        for weekday, name in enumerate(_DAY_NAMES):
            if name.startswith(found[1]):
                days = (weekday - episode.datetime(now).weekday()) % len(WEEKDAYS)
                midnight = episode.from_wall((episode.wall(now) // DAY + days) * DAY)
                t = _next_at(midnight, found[2], found[3], episode)
                return t if t >= now else t + WEEK
    if (place := _settled_place(text, episode)) is not None:
        return episode.settled.times[place]
    try:
        return episode.from_wall(to_minute(datetime.fromisoformat(text).replace(tzinfo=None)))
    except ValueError:
        return None


def _next_at(t: int, hour: str | None, minute: str | None, episode: Episode) -> int:
    """The first time from `t` at which the clock reads hour:minute, or `t` without them."""
    if hour is None or minute is None:
        return t
    wall = episode.wall(t)
    return episode.from_wall(wall + (int(hour) * HOUR + int(minute) - wall) % DAY)
