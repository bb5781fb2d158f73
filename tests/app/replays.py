"""The stored replays.

EXAMPLE is the paper's six trips, whose duties are in tests/data/example, and a seventh. T7 leaves
B on Tuesday at 22:51, so its latest call is at 21:51, and E4 is rested only at 22:11.

PRACTICE is a few days of `hub` with every option, and has every kind of event.

FIFO and RANDOM are of:
    callwindow run --district three-city --days 10 --planner staggered --policy NAME --replay FILE
"""

import gzip
import json
from pathlib import Path

EXAMPLE = Path(__file__).parents[1] / "data/formats/replay-v1.jsonl"
PRACTICE = EXAMPLE.with_name("replay-v2.jsonl")
FIFO, RANDOM = (Path(__file__).parent / f"data/{name}.jsonl.gz" for name in ("fifo", "random"))


def records(path):
    data = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    return [json.loads(line) for line in data.splitlines()]


def as_bytes(lines):
    return "".join(json.dumps(line) + "\n" for line in lines).encode()


def saved(path, lines):
    path.write_bytes(as_bytes(lines))
    return path
