"""`callwindow export`."""

import argparse
import sys
from contextlib import redirect_stdout

import numpy as np

from cwenv.support import limits
from cwenv.support.atomic import writing
from cwenv.support.seeds import episode_seeds
from cwtui.cli.inputs import check_outputs, district_from, roster_from
from cwtui.cli.options import add_episode_options
from cwtui.cli.output import note, print_json, progress
from solvers.dispatchers.registry import load_policy


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "The episodes are training ones, so none is among those that `compare` uses."
    parser.add_argument("--out", metavar="FILE", required=True, help="an npz archive")
    parser.add_argument("--episodes", type=int, default=100, metavar="N", help="default: 100")
    add_episode_options(parser, planner="staggered")


def run(args: argparse.Namespace) -> int:
    from solvers.evaluation.coverage import MAX_EPISODES
    from solvers.support.wording import counted
    from solvers.training.export import export_episodes

    district = district_from(args)
    check_outputs(args, args.out)
    count = limits.whole("--episodes", args.episodes, 1, MAX_EPISODES)
    with redirect_stdout(sys.stderr):  # a user's policy may print
        policy = load_policy(args.policy or "fifo")
    args.planner = args.planner or "staggered"  # as in the environment
    roster, _ = roster_from(args, district)
    with redirect_stdout(sys.stderr), progress(f"Dispatching with {policy.name}") as report:
        seeds = episode_seeds("training", args.seed, count)
        arrays = export_episodes(district, roster, policy, seeds, look_alike=True, progress=report)
    with writing(args.out) as file:
        np.savez_compressed(file, allow_pickle=False, **arrays)
    note(f"Wrote {len(arrays['actions']):,} steps of {counted(count, 'episode')} to {args.out}.")
    if args.json:
        print_json({name: array.shape for name, array in arrays.items()})
    return 0
