"""The time and memory that `callwindow audit` takes over a year's log, reading included.

python benchmarks/auditing.py
"""

import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

from targets import check, say

from cwenv.support.clock import DAY, HOUR, Clock, to_minute

NEW_YEAR = to_minute(datetime(2026, 1, 1))
MODES = {
    "--law": None,
    "--law --time-zone America/Chicago": "America/Chicago",
    "--rules statute": None,
}


def year_of(name: str, chance: random.Random, clock: Clock) -> Iterator[str]:
    """Out and back, with classes and reliefs. A few rests are cut short."""
    iso = clock.iso
    now = NEW_YEAR + chance.randrange(DAY)

    def row(kind: str, lane: str, length: int, notice: int = 0) -> str:
        nonlocal now
        now += length
        times = f"{iso(now - length)},{iso(now)},{iso(now - length - notice) if notice else ''}"
        trip = f"Q{chance.randrange(10**6)}" if kind == "train" else ""
        return f"{name},A,{kind},{trip},{lane[0]},{lane[1]},{times}\n"

    while now < NEW_YEAR + 362 * DAY:
        for _ in range(chance.choice([2, 3, 3])):
            if chance.random() < 0.1:
                yield row("train", "AC", 12 * HOUR, 2 * HOUR)
                yield row("waiting", "CC", chance.randint(10, 120))
                yield row("van", "CA", 2 * HOUR)
            else:
                yield row("train", "AB", chance.randint(5 * HOUR, 11 * HOUR), 2 * HOUR)
                now += chance.randint(12 * HOUR, 15 * HOUR)
                yield row("train", "BA", chance.randint(5 * HOUR, 11 * HOUR), 2 * HOUR)
            now += chance.randint(13 * HOUR, 22 * HOUR)
        now += 40 * HOUR
        if chance.random() < 0.1:
            yield row("training", "AA", 6 * HOUR)
            now += 14 * HOUR


def measure(log: Path, mode: str) -> tuple[float, float]:
    """Seconds of processor time, and the most memory in MB."""
    command = [sys.executable, "-m", "cwtui", "audit", str(log), *mode.split()]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(status) != 1:
        raise SystemExit(f"audit {mode} did not report the log's breaches.")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def write_log(path: Path, engineers: int, clock: Clock) -> Path:
    chance = random.Random(0)
    with path.open("w", encoding="utf-8") as file:
        file.write("engineer,home,kind,trip,origin,destination,start,end,called_at\n")
        for number in range(engineers):
            file.writelines(year_of(f"E{number}", chance, clock))
    return path


def main() -> bool:
    met = []
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "log.csv")
        starting = measure(write_log(log, 2, Clock()), "--law")[0]
        for mode, zone in MODES.items():
            clock = Clock.at(zone, NEW_YEAR)
            tenth = measure(write_log(log, 100, clock), mode)[0]
            seconds, memory = measure(write_log(log, 1000, clock), mode)
            share = (tenth - starting) / (seconds - starting)
            say(f"1,000 engineers have {len(log.read_bytes().splitlines()) - 1:,} rows")
            words = (
                f"{mode}: {seconds:.1f} s and {memory:.0f} MB. A tenth takes {tenth:.1f} s, "
                f"which is {share:.2f} of it without the {starting:.1f} s of starting"
            )
            met.append(check(seconds < 20 and memory < 1000 and 0.06 < share < 0.15, words))
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
