"""Starting from a log, against its targets. Exits with 1 on a miss.

python benchmarks/restart.py              how long a year's log takes to start from
python benchmarks/restart.py trains.csv   also DB Cargo Polska's network, stopped after two weeks
"""

import sys
import tempfile
import time
import warnings
from datetime import date, timedelta
from pathlib import Path

from targets import check, say

from mixed import stopped_at

import cwenv
import solvers
from cwenv.support.clock import DAY

POLISH_START = "2020-02-01"


def seconds_to_start(days: int, folder: Path) -> float:
    """Processor seconds from the file of 300 engineers' log to the first decision after it."""
    options = {"lanes": [cwenv.Lane(*ends, 420, 8.4) for ends in ("AB", "BA")], "cities": "A,B"}
    options |= {"engineers": (150, 150), "practice": True, "rules": "statute"}
    past = cwenv.load_district(start=date(2027, 1, 4) - timedelta(days), days=days, **options)
    roster = solvers.plan_roster(past, "staggered").roster
    duties = solvers.run_episode(past, roster, past.draw_trips(0)).board.duties()
    cwenv.write_duties(path := folder / f"{days}.csv", duties)
    started = time.process_time()
    district = cwenv.load_district(start=date(2027, 1, 4), log=path, **options)
    cwenv.Board(district, roster, district.draw_trips(1)).decision()
    taken = time.process_time() - started
    say(f"{days} days, {len(duties):,} rows: {taken:.2f} s")
    return taken


def unbroken(trips: str, folder: Path, **options: object) -> bool:
    """Through files, as a planner would: the log is written, and read again."""
    options |= {"trips": trips, "start": POLISH_START, "days": 28}
    district = cwenv.load_district(**options)
    roster = solvers.plan_roster(district, "staggered").roster
    start = cwenv.Board(district, roster, district.episode_trips())
    whole = solvers.run_episode(district, roster, start.trips).board.duties()
    now = district.horizon.start + 14 * DAY
    cwenv.write_duties(path := folder / "fortnight.csv", stopped_at(start, now).duties())
    later = cwenv.load_district(log=path, now=now, **options)
    again = solvers.run_episode(later, roster, later.episode_trips()).board.duties()
    named = ", ".join(sorted(options.keys() - {"trips", "start", "days"})) or "no option"
    return check(again == whole, f"with {named}, the same {len(whole):,} duties as one run")


if __name__ == "__main__":
    warnings.simplefilter("ignore", cwenv.InputWarning)
    with tempfile.TemporaryDirectory() as name:
        seconds_to_start(7, Path(name))  # which loads the engine
        year = seconds_to_start(364, Path(name))
        three = seconds_to_start(3 * 364, Path(name))
        met = [check(year < 2, "a year's log starts in under 2 s")]
        met.append(check(three < 3.6 * year, f"three years take {three / year:.1f} times as long"))
        for trips in sys.argv[1:]:
            met.append(unbroken(trips, Path(name)))
            met.append(unbroken(trips, Path(name), practice=True, rules="statute", extra_board=40))
    sys.exit(not all(met))
