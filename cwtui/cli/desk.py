"""`callwindow desk`."""

import argparse
import os
import shlex
import warnings
from copy import copy
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from cwenv.config import values
from cwenv.district import District
from cwenv.model.roster import Roster
from cwenv.support.errors import InputError
from cwtui.cli.inputs import (
    check_outputs,
    district_from,
    given_options,
    merged_options,
    roster_from,
    stated_options,
)
from cwtui.cli.options import add_episode_options
from cwtui.cli.output import compile_once, note, progress, warnings_shown
from cwtui.cli.printing import deliver, with_sources
from cwtui.terminal import has_terminal
from solvers.desk.answer import Desk
from solvers.desk.example import example, month_under_fifo, write_exports
from solvers.desk.forecast import FUTURES, Progress, forecast_desk
from solvers.reports.desk.phone import phone_page
from solvers.reports.desk.report import desk_report
from solvers.reports.writers import EVERY_SUFFIX, suffix_of, write_report

_EXAMPLE = {"district": "three-city", "practice": True}
_WATCHED = ("trips", "log", "roster", "changes", "absences", "crew", "district")


class Inputs(NamedTuple):
    district: District
    roster: Roster
    how: dict[str, Any]  # the keywords of `forecast_desk` and `check_desk`


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "With no --trips and no --log, it opens a made-up example."
    parser.add_argument(
        "--futures",
        type=int,
        default=FUTURES,
        metavar="N",
        help=f"how many to draw (default: {FUTURES})",
    )
    forms = f"a page for phones (.html), or {', '.join(EVERY_SUFFIX[:-1])}; repeatable"
    parser.add_argument("--out", action="append", default=[], metavar="FILE", help=forms)
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--watch", action="store_true", help="reload whenever a file changes")
    mode.add_argument("--check", action="store_true", help="mark the desk against a past --log")
    mode.add_argument("--example", metavar="FOLDER", help="write the example's three files there")
    add_episode_options(parser)


def run(args: argparse.Namespace) -> int:
    if args.watch and (args.json or not has_terminal()):
        raise InputError("--watch needs a terminal, and prints no JSON. Leave it out.")
    for path in args.out:
        suffix_of(path, EVERY_SUFFIX)
    check_outputs(args, *args.out)
    compile_once(board=False)
    if args.watch:
        return _watch(args)
    district, roster, how = inputs = _read(args)
    if args.check:
        from solvers.desk.check import check_desk
        from solvers.reports.desk.check import check_report

        with progress("Checking") as tell:
            check = check_desk(district, roster, **how, progress=tell)
        deliver(check_report(check, district, how["policy"]), args, args.out)
        return 0
    with progress("Forecasting") as tell:
        desk = _forecast(args, inputs, tell)
    for path in args.out:
        note(f"Wrote {path}.")
    deliver(desk_report(desk), args)
    return 0


def _forecast(args: argparse.Namespace, inputs: Inputs, tell: Progress) -> Desk:
    desk = forecast_desk(inputs.district, inputs.roster, **inputs.how, progress=tell)
    for path in args.out:
        report = with_sources(desk_report(desk), args)
        for_phones = suffix_of(path, EVERY_SUFFIX) == ".html"
        write_report(path, phone_page(desk, report) if for_phones else report)
    return desk


def _read(args: argparse.Namespace) -> Inputs:
    made_up = not {"trips", "log"} & merged_options(args).keys()
    if args.example and not made_up:
        raise InputError("--example makes up its own files, so leave out --trips and --log.")
    if made_up and not (args.district or args.roster or given_options(args).keys() - {"now"}):
        vars(args).update(_EXAMPLE)
    # --practice alone does not keep the desk from learning the file's own lateness.
    stated = args.disruption or stated_options(args).get("disruption")
    if made_up and stated is None:
        args.disruption = "typical"
    to_plan = stated is not None and values.disruption(stated) == (None, False)
    if "trips" in merged_options(args) and not to_plan:
        # The file's own news is always read. A stated disruption is only what to expect.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*every train ran to plan")
            district = district_from(args, disruption="recorded", now=None)
        district = replace(district, disruption=values.disruption(stated or "none")[0])
    else:
        district = district_from(args, now=None)
    if not (args.roster or args.planner) and district.trips is not None:
        raise InputError("The desk needs the --roster that is posted, or --planner always.")
    if args.now:  # the desk says more of one that lies outside the trains' days
        order = merged_options(args).get("date_order")
        district = replace(district, now=values.as_minute("now", args.now, district.clock, order))
    roster = roster_from(args, district.rested())[0]
    if made_up:
        district = _made_up(args, district, roster)
    how = {"policy": args.policy or "fifo", "futures": args.futures, "seed": args.seed}
    return Inputs(district, roster, how | {"to_plan": to_plan})


def _made_up(args: argparse.Namespace, district: District, roster: Roster) -> District:
    district = replace(district, name=f"A made-up example ({district.name})")
    if args.check:
        return month_under_fifo(district, roster, args.seed)
    known = example(district, roster, args.seed)
    if args.example:
        os.makedirs(args.example, exist_ok=True)
        roster_file, log, lineup = map(str, write_exports(args.example, known))
        flags = ["--roster", roster_file, "--log", log, "--trips", lineup]
        flags += ["--now", district.clock.iso(known.now), *["--practice"] * bool(args.practice)]
        note(f"Wrote three files. Try: callwindow desk {shlex.join(flags)}")
    return replace(district, log=known.log, now=known.now)


def _watch(args: argparse.Namespace) -> int:
    from cwtui.app.desk.application import DeskApp
    from cwtui.app.feeds.watcher import Watcher

    def load(tell: Progress) -> tuple[Desk, list[str]]:
        own = copy(args)
        warnings_shown.clear()
        with warnings.catch_warnings(action="always"):
            warnings.showwarning = lambda message, *_, **__: warnings_shown.append(str(message))
            return _forecast(own, _read(own), tell), list(dict.fromkeys(warnings_shown))

    options = stated_options(args) | {key: value for key, value in vars(args).items() if value}
    given = (options.get(key) for key in _WATCHED)
    files = [Path(path) for path in given if isinstance(path, str | Path) and os.path.isfile(path)]
    follows_clock = "now" not in options and bool({"trips", "log"} & options.keys())
    with progress("Forecasting") as tell:
        watcher = Watcher(load, files, follows_clock, tell)
    return DeskApp(watcher).show()
