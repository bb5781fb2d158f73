"""Draw docs/app.svg, the README's picture: python docs/make_picture.py"""

import sys
from pathlib import Path

from cwtui.cli.main import main

DOCS = Path(__file__).resolve().parent
REPLAY = DOCS.parent / "replays" / "hub-practice-fifo.jsonl.gz"

if __name__ == "__main__":
    frame = ["--at", "2026-01-13 21:30", "--size", "150x42"]
    sys.exit(main(["replay", str(REPLAY), *frame, "--screenshot", str(DOCS / "app.svg")]))
