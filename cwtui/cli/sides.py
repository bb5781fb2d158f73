"""`--side`: a way of working, such as today's, with options of its own."""

import argparse
from pathlib import Path

from cwenv.config.loading import load_district, merged, stored_options
from cwenv.config.options import RUN_KEYS
from cwenv.support.errors import InputError
from cwtui.cli.inputs import given_options, moved_on, own_roster
from solvers.experiments.sides import Side


def side_from(args: argparse.Namespace, path: str, planner: str) -> Side:
    """The file's options lie over the command's. `planner` serves if it names no roster."""
    if not Path(path).is_file():
        raise InputError(f"--side takes a district file, and there is no file {path}.")
    stated = stored_options(path)
    own = {key: value for key, value in stated.items() if key not in (*RUN_KEYS, "district")}
    try:
        district = load_district(args.district or "two-city", **merged(given_options(args), own))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    district = moved_on(args, district)
    roster = stated.get("roster")
    source = own_roster(args, district, roster) if roster else str(stated.get("planner", planner))
    return Side(Path(path).stem, district, source, str(stated.get("policy", "fifo")))
