"""Draw docs/app.svg, the README's picture: python docs/make_picture.py"""

import sys
from pathlib import Path

from cwtui.cli.main import main

DOCS = Path(__file__).resolve().parent
REPLAY = DOCS.parent / "replays" / "three-city-fifo.jsonl.gz"

if __name__ == "__main__":
    frame = ["--at", "2026-01-07 11:04", "--size", "120x38"]
    sys.exit(main(["replay", str(REPLAY), *frame, "--screenshot", str(DOCS / "app.svg")]))
