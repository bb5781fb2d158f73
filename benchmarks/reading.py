"""Reading clean tables, beside the second release. Exits with 1 on a miss.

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
from itertools import chain
from pathlib import Path
from statistics import median

from targets import SECOND_RELEASE, check, released_environment, say

TURNS = 7
MOST = 1.2

# Reads what each line of its input names, and prints the seconds and a digest of the result.
READER = """
import json, sys, time, warnings, zlib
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

def crew(path):
    found = cwenv.load_district(crew=path).crew
    return lambda: [(person.name, person.seniority, person.prefers_start) for person in found]

def absences(path):
    found = cwenv.load_district(absences=path, disruption="recorded").absences
    return lambda: list(map(tuple, found))

def refused(path):
    try:
        trips(path)
    except cwenv.InputError as error:
        return lambda said=str(error): "over the limit" in said
    raise SystemExit(f"{path} was not refused")

def log(path):
    from cwenv.tables.duties import read_log
    found = read_log(path, time_zone="America/Chicago")
    return lambda: len(found.rows)

warnings.simplefilter("ignore")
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


def duties(path: Path, count: int) -> Path:
    rows = (
        (f"E{number % 300}", "train", *row[:3], iso(row[3]), iso(row[4]))
        for number, row in enumerate(movements(count))
    )
    return write(path, "engineer,kind,trip,origin,destination,start,end", rows)


def clean_files(folder: Path, scale: int) -> Iterable[tuple[str, str, Path, int]]:
    """What each file is, its reader, its path, and how often to read it in a turn."""

    def trips(name: str, header: str, count: int, cells: Callable[..., Row]) -> Path:
        rows = ((*row[:3], *cells(*row[3:])) for row in movements(count))
        return write(folder / name, f"id,origin,destination,{header}", rows)

    def ours(name: str, count: int) -> Path:
        return trips(name, "departure,arrival", count, lambda *times: list(map(iso, times)))

    def exported(dep: datetime, arr: datetime) -> Row:
        return f"{dep:%m/%d/%Y}", f"{dep:%H:%M}", f"{arr:%H:%M}", "Ran", dep.minute, "grain"

    often = 10 // scale
    small = people = 200 * scale
    large = 5_000 * scale
    yield f"{small:,} trips", "trips", ours("month.csv", small), 5 * often
    yield f"{large:,} trips", "trips", ours("years.csv", large), often
    yield f"{large // 5:,} trips in xlsx", "trips", ours("book.xlsx", large // 5), often
    export = trips("export.csv", "Date,Dep,Arr,Status,Cars,Remarks", large, exported)
    yield f"{large:,} trips with US dates and other columns", "trips", export, often
    yield f"{large:,} duties", "duties", duties(folder / "duties.csv", large), often
    for kind, header, cells in (
        (
            "roster",
            "home,first_day,window_start,window_hours,days",
            "A 2026-01-05 {}:00 12 WWWWWOO",
        ),
        ("crew", "home,prefers_start,prefers_off", "A {}:00 Sat;Sun"),
        ("absences", "first_day,last_day,kind", "2026-01-{} 2026-01-28 leave"),
    ):
        rows = ((f"E{n}", *cells.format(10 + n % 14).split()) for n in range(people))
        path = write(folder / f"{kind}.csv", f"engineer,{header}", rows)
        yield f"{kind} of {people:,} engineers", kind, path, 5 * often


def past_the_limit(folder: Path) -> tuple[str, str, Path, int]:
    path = folder / "huge.csv"
    path.write_text("from,to,dep,hours\n" + "A,B,46053.5,6\n" * 600_001)
    return "refusing 600,001 trips", "refused", path, 1


def whole_logs(today: Side, folder: Path) -> None:
    for count in (6_000, 60_000):
        path = duties(folder / "log.csv", count)
        took = median(today.read("log", path, 1)[0] for _ in range(3))
        say(f"a whole log of {count:,} rows, with a time zone: {took:.2f} s")


def compare(today: Side, released: Side, what: str, kind: str, path: Path, times: int) -> bool:
    turns = [
        (released.read(kind, path, times), today.read(kind, path, times)) for _ in range(TURNS + 1)
    ][1:]  # the first turn warms both up
    ratio = median(new[0] / old[0] for old, new in turns)
    took = median(new[0] for _, new in turns)
    same = all(old[1] == new[1] for old, new in turns)
    words = f"{what}: {ratio:.2f} of the released time (at most {MOST}), {1000 * took:,.1f} ms"
    return check(ratio <= MOST and same, words + ("" if same else "; THE RESULTS DIFFER"))


def polish_network(trains: str, folder: Path) -> bool:
    """The whole network gives the same duties in the release, today, and by its saved layout."""
    roster = str(folder / "polish-roster.csv")
    layout = str(folder / "polish.toml")

    def run(environment: dict[str, str], *argv: str) -> None:
        command = [sys.executable, "-P", "-m", "cwtui", *argv]
        subprocess.run(command, env=environment, check=True, capture_output=True)

    def duties_of(environment: dict[str, str], *options: str) -> str:
        out = folder / "polish-duties.csv"
        run(
            environment,
            "run",
            "--trips",
            trains,
            "--roster",
            roster,
            "--duties",
            str(out),
            *options,
        )
        return out.read_text()

    today = dict(os.environ)
    run(today, "plan", "--trips", trains, "--planner", "staggered", "--out", roster)
    run(today, "inspect", trains, "--save", layout)
    released = duties_of(released_environment(SECOND_RELEASE))
    same = released == duties_of(today) == duties_of(today, "--layout", layout)
    count = len(released.splitlines()) - 1
    return check(count > 0 and same, f"the Polish network: the same {count:,} duties by its layout")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--polish", metavar="FILE")
    args = parser.parse_args()
    released = Side(released_environment(SECOND_RELEASE))
    today = Side(dict(os.environ))
    with tempfile.TemporaryDirectory() as folder:
        files = chain(*(clean_files(Path(folder), scale) for scale in (1, 10)))
        met = [compare(today, released, *file) for file in files]
        met.append(compare(today, released, *past_the_limit(Path(folder))))
        whole_logs(today, Path(folder))
        if args.polish:
            met.append(polish_network(args.polish, Path(folder)))
    today.close()
    released.close()
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
