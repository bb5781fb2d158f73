"""`callwindow train`."""

import argparse
from dataclasses import asdict
from typing import TYPE_CHECKING

from rich import box
from rich.table import Table

from cwenv.support.errors import InputError
from cwtui.cli.inputs import check_outputs, district_from, own_roster, settle, tell_learned
from cwtui.cli.options import add_district_options, add_job_options, district_flags
from cwtui.cli.output import compile_once, note, out, plain, print_json, progress

if TYPE_CHECKING:
    from solvers.training.running import Training

_BAR = 40


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "It saves a checkpoint beside --out. To resume, give the same command again."
    add = parser.add_argument
    add("kind", choices=("dispatch", "windows"), help="a dispatch policy, or a planner")
    add("--out", metavar="FILE", help="the weights (default: dispatch.npz or windows.npz)")
    add("--curve", metavar="FILE", help="the learning curve as HTML, CSV, TSV or xlsx")
    add("--rounds", type=int, metavar="N", help="more take longer, and give better weights")
    add("--start-from", metavar="FILE", help="weights to improve on, or learned for the shipped")
    add("--varied", action="store_true", help="train on many made-up districts, to suit any")
    add("--roster", metavar="FILE", help="dispatch: train on this roster (default: on several)")
    add("--policy", metavar="NAME", help="windows: fifo (default), lookahead, learned or weights")
    add_district_options(parser)
    add_job_options(parser)


def run(args: argparse.Namespace) -> int:
    from solvers.reports.common import TABLE_SUFFIXES
    from solvers.reports.curve import write_curve
    from solvers.reports.writers import suffix_of
    from solvers.training.checkpoints import checkpoint_of
    from solvers.training.running import train

    if args.policy and args.kind == "dispatch":
        raise InputError("--policy is for `train windows`. To judge a policy, use `compare`.")
    if args.roster and args.kind == "windows":
        raise InputError("--roster is for `train dispatch`. A planner makes its own.")
    district = roster = None
    if not args.varied:
        district = district_from(args)
        tell_learned(district)
        if args.roster and args.kind == "dispatch":  # a district file may name one for `run`
            roster = own_roster(args, district, args.roster)
    elif any(
        one is not None for one in (args.district, args.roster, *district_flags(args).values())
    ):
        raise InputError("--varied makes up its own districts. Leave their options out.")
    settle(args)
    path = args.out or f"{args.kind}.npz"
    if args.curve:
        suffix_of(args.curve, (".html", *TABLE_SUFFIXES))
    check_outputs(args, path, args.curve)
    compile_once()
    dispatch = args.kind == "dispatch"
    try:
        with progress(f"Training {args.kind}") as report:
            training = train(
                args.kind,
                path,
                district,
                roster=roster,
                policy="fifo" if dispatch else args.policy or "fifo",
                rounds=args.rounds,
                seed=args.seed,
                jobs=args.jobs,
                start_from=args.start_from,
                progress=report,
            )
    except KeyboardInterrupt:
        if checkpoint_of(path).exists():
            note(f"{checkpoint_of(path)} holds the work so far. The same command resumes it.")
        raise
    if args.json:
        print_json(asdict(training))
    else:
        _report(training)
    if args.curve:
        write_curve(args.curve, args.kind, training)
        note(f"Wrote {args.curve}.")
    note(f"Wrote {path}. Use it with {'--policy' if dispatch else '--planner'} {path}.")
    return 0


def _report(training: "Training") -> None:
    out.print(plain("Uncovered trips on validation episodes", "bold"))
    table = Table(box=box.SIMPLE, pad_edge=False)
    for name in ("Round", "%"):
        table.add_column(name, justify="right")
    table.add_column(style="cyan")
    most = max(share for _, share in training.curve) or 1
    for number, share in training.curve:
        table.add_row(f"{number:,}", f"{share:.2f}", "█" * round(_BAR * share / most))
    out.print(table)
    shares = ", ".join(f"{name} {share:.2f}%" for name, share in training.held_out.items())
    out.print(plain(f"On held-out episodes: {shares}."))
    if training.held_out_cost:
        costs = ", ".join(f"{name} {cost:,.2f}" for name, cost in training.held_out_cost.items())
        out.print(plain(f"Cost an episode, which it was trained to lower: {costs}."))
    out.print(plain(f"Training took {training.seconds:,.0f} s of processor time."))
