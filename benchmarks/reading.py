"""Reading clean tables, beside the released commit. Exits with 1 on a miss.

Each figure is the median, over several turns, of the ratio of two CPU times taken one straight
after the other. `--polish FILE` also checks DB Cargo Polska's published `trains.csv`.
"""

import argparse
import csv
import json
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime, timedelta
from pathlib import Path
from statistics import median

from targets import check, released_environment

TURNS = 7
MOST = 1.2

# Reads what each line of its input names, and prints the seconds and a digest of the result.
READER = """
import json, sys, time, zlib
import cwenv

def trips(path):
    found = cwenv.load_district(trips=path).trips
    return lambda: [found.ids, found.departure.tolist(), found.arrival.tolist()]

def duties(path):
    found = cwenv.read_duties(path)
    return lambda: [tuple(duty) for duty in found]

def roster(path):
    found = cwenv.read_roster(path)
    return lambda: [(one.name, one.first_day, one.window_start, one.days) for one in found]

for line in sys.stdin:
    kind, path, times = json.loads(line)
    started = time.process_time()
    for _ in range(times):
        result = globals()[kind](path)
    took = (time.process_time() - started) / times
    print(json.dumps([took, zlib.crc32(repr(result()).encode())]), flush=True)
"""

Row = Sequence[object]


class Side:
    """A process that reads with one version of the code."""

    def __init__(self, environment: dict[str, str]) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", READER],
            env=environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )

    def read(self, kind: str, path: Path, times: int) -> tuple[float, int]:
        print(json.dumps([kind, str(path), times]), file=self._process.stdin, flush=True)
        return tuple(json.loads(self._process.stdout.readline()))

    def close(self) -> None:
        self._process.communicate()


def movements(count: int) -> Iterable[tuple[str, str, str, datetime, datetime]]:
    chance = random.Random(0)
    departure = datetime(2026, 1, 13, 7)
    for number in range(count):
        departure += timedelta(minutes=chance.randrange(30))
        arrival = departure + timedelta(minutes=chance.randrange(180, 720))
        yield f"T{number + 1}", *chance.choice(["AB", "BA", "BC", "CB"]), departure, arrival


def iso(moment: datetime) -> str:
    return moment.isoformat(timespec="minutes")


def write(path: Path, header: str, rows: Iterable[Row]) -> Path:
    if path.suffix == ".xlsx":
        from cwenv.tables.writing import write_table

        write_table(path, header.split(","), rows)
    else:
        with path.open("w", newline="") as file:
            csv.writer(file).writerows([header.split(","), *rows])
    return path


def clean_files(folder: Path) -> Iterable[tuple[str, str, Path, int]]:
    """What each file is, its reader, its path, and how often to read it in a turn."""

    def trips(name: str, header: str, count: int, cells: Callable[..., Row]) -> Path:
        rows = ((*row[:3], *cells(*row[3:])) for row in movements(count))
        return write(folder / name, f"id,origin,destination,{header}", rows)

    def ours(name: str, count: int) -> Path:
        return trips(name, "departure,arrival", count, lambda *times: list(map(iso, times)))

    yield "200 trips", "trips", ours("month.csv", 200), 50
    yield "50,000 trips", "trips", ours("years.csv", 50_000), 1
    yield "10,000 trips in xlsx", "trips", ours("book.xlsx", 10_000), 1
    export = trips(
        "export.csv",
        "Date,Dep,Arr,Cars,Remarks",
        50_000,
        lambda dep, arr: (f"{dep:%m/%d/%Y}", f"{dep:%H:%M}", f"{arr:%H:%M}", dep.minute, "grain"),
    )
    yield "50,000 trips with US dates and other columns", "trips", export, 1
    duties = (
        (f"E{number % 90}", "train", *row[:3], iso(row[3]), iso(row[4]))
        for number, row in enumerate(movements(50_000))
    )
    header = "engineer,kind,trip,origin,destination,start,end"
    yield "50,000 duties", "duties", write(folder / "duties.csv", header, duties), 1
    header = "engineer,home,first_day,window_start,window_hours,days"
    lines = (
        (f"E{number}", "AB"[number % 2], "2026-01-05", f"{number % 24:02d}:00", 12, "WWWWWOO")
        for number in range(2_000)
    )
    yield "2,000 engineers", "roster", write(folder / "roster.csv", header, lines), 10


def compare(today: Side, released: Side, what: str, kind: str, path: Path, times: int) -> bool:
    turns = [
        (released.read(kind, path, times), today.read(kind, path, times)) for _ in range(TURNS + 1)
    ][1:]  # the first turn warms both up
    ratio = median(new[0] / old[0] for old, new in turns)
    took = median(new[0] for _, new in turns)
    same = all(old[1] == new[1] for old, new in turns)
    words = f"{what}: {ratio:.2f} of the released time (at most {MOST}), {1000 * took:,.1f} ms"
    return check(ratio <= MOST and same, words + ("" if same else "; THE RESULTS DIFFER"))


def polish_line(trains: str, folder: Path) -> bool:
    """The released commit needs five --column options for what today's reads by itself."""
    line = ["--cities", "PL094,PL032,PL050", "--van-hours", "1.75,3.25", "--engineers", "4,8,3"]
    headers = (
        "id=train_id origin=departure_station destination=arrival_id departure=departure_time "
        "arrival=arrival_time"
    )
    columns = [word for one in headers.split() for word in ("--column", one)]
    roster = str(folder / "polish-roster.csv")

    def run(environment: dict[str, str], *argv: str) -> None:
        command = [sys.executable, "-P", "-m", "cwtui", *argv, "--trips", trains, *line]
        subprocess.run(command, env=environment, check=True, capture_output=True)

    old = folder / "old-duties.csv"
    new = folder / "new-duties.csv"
    run(released_environment(), "plan", "--planner", "staggered", "--out", roster, *columns)
    run(released_environment(), "run", "--roster", roster, "--duties", str(old), *columns)
    run(dict(os.environ), "run", "--roster", roster, "--duties", str(new))
    count = len(new.read_text().splitlines()) - 1
    words = f"the Polish line, with no --column: {count} duties, the same as the released commit's"
    return check(count > 0 and old.read_text() == new.read_text(), words)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--polish", metavar="FILE")
    args = parser.parse_args()
    released = Side(released_environment())
    today = Side(dict(os.environ))
    with tempfile.TemporaryDirectory() as folder:
        met = [compare(today, released, *file) for file in clean_files(Path(folder))]
        if args.polish:
            met.append(polish_line(args.polish, Path(folder)))
    today.close()
    released.close()
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
