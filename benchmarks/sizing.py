"""Whether the crew that `size --target 97 --practice` finds covers 97% of held-out trips."""

import argparse

from targets import CORES, DISTRICTS, check, say

from cwenv import load_district
from cwenv.board.policy import FIFO
from cwenv.support.seeds import episode_seeds
from solvers import size_crew
from solvers.evaluation.coverage import episode_kpis
from solvers.reports.common import crew_words
from solvers.reports.sides import both_sides

TARGET = 97
EPISODES = 2000
RUN = 100  # episodes, as many as `compare` runs
OTHER_SEED = 1  # so that these are not even the episodes that `size` reports on


def measure(name: str, jobs: int) -> bool:
    district = load_district(name, practice=True)
    sizing = size_crew(district, TARGET, windows=[], jobs=jobs)
    chosen = sizing.chosen
    if chosen is None:
        return check(False, f"{name}: no crew of up to {sizing.max_engineers} reaches {TARGET}%")
    seeds = episode_seeds("evaluation", OTHER_SEED, EPISODES)
    kpis = episode_kpis(district, chosen.roster, FIFO, seeds)
    share = 100 * kpis["covered"].sum() / kpis["trips"].sum()
    crew = crew_words(district, chosen.roster)
    met = check(share >= TARGET, f"{name}: {crew} cover {share:.2f}% of held-out trips")
    covered, trips = (kpis[key].reshape(-1, RUN).sum(1) for key in ("covered", "trips"))
    runs = 100 * covered / trips
    say(
        f"{(runs >= TARGET).sum()} of {len(runs)} runs of {RUN} episodes meet {TARGET}%; "
        f"the worst covers {runs.min():.2f}%"
    )
    for sentence in both_sides({key: values.mean() for key, values in kpis.items()}):
        say(sentence)
    for point in sizing.points(sizing.window):
        if len(point.roster) == len(chosen.roster) - 1:
            say(f"with one fewer: {point.held_out.percent()}")
    if always := sizing.fewest(None):
        say(f"round-the-clock call on the same cycle needs {len(always.roster)}")
    return met


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=CORES)
    jobs = parser.parse_args().jobs
    results = [measure(name, jobs) for name in DISTRICTS]
    raise SystemExit(not all(results))
