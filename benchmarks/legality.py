"""Random legal decisions with every option mixed, and the audit of them all, by law too.

python benchmarks/legality.py            ten million decisions. Exits with 1 on a breach
python benchmarks/legality.py 200000     fewer
"""

import random
import sys
import time
import warnings
from collections import Counter

from targets import check, say

import numba
import numpy as np
from lawful import law_breaches
from mixed import mixed_board, stopped_at

from cwenv import Board, InputWarning
from cwenv.audit import Breach, audit_board
from cwenv.audit.law.limits import keeps_the_law
from cwenv.board.loop.play import Runs, play
from cwenv.board.policy import CompiledPolicy
from cwenv.board.rules.masks import fill_mask
from cwenv.board.state.known import (
    DISPATCH,
    EXTRA_BOARD,
    FIRST_ENGINEER,
    BoardState,
    Crew,
    Extra,
    Lineup,
    PackedRoster,
)
from cwenv.board.state.truth import Episodes
from cwenv.demand.chance import nth, stream
from cwenv.support.clock import DAY
from cwenv.support.jit import inlined

DECISIONS = 10**7
MOST_DAYS = 90
RESTART_EVERY = 4  # districts
KINDS = ("dispatches", "returns", "positions", "of these with no choice")


@inlined
def _any_legal(
    board: BoardState, crew: Crew, lineup: Lineup, roster: PackedRoster, extra: Extra
) -> int:
    """Any legal action. The extra board is rare, so that engineers work up to their limits."""
    seed, mask, delays, flags, counts = extra
    fill_mask(board, crew, lineup, roster, mask, delays, flags)
    chosen = 0
    total = 0.0
    for action in range(len(mask)):
        if mask[action]:
            weight = 0.1 if board.kind == DISPATCH and action == EXTRA_BOARD else 1.0
            total += weight
            if nth(stream(seed, action), board.decisions) * total < weight:
                chosen = action
    counts[board.kind] += 1
    counts[-1] += total <= 1
    return chosen


# Not `jit.kernel`, whose cache would miss an edit to this file.
@numba.njit(_nrt=False, error_model="numpy")
def _play(job: int, episodes: Episodes, runs: Runs, extra: Extra) -> int:
    return play(_any_legal, job, episodes, runs, extra)


class AnyLegal(CompiledPolicy):
    def __init__(self) -> None:
        super().__init__("any legal action", _play)
        self.seed = 0
        self.counts = np.zeros(len(KINDS), np.int64)

    @property
    def decisions(self) -> int:
        return int(self.counts[:-1].sum())

    def extra(self, board: BoardState) -> Extra:
        mask = np.zeros(FIRST_ENGINEER + board.engineers, np.int8)
        delays = np.zeros(board.engineers, np.int32)
        return self.seed, mask, delays, np.zeros(board.engineers, np.int8), self.counts


def breaches_of(board: Board, seen: Counter[str]) -> list[Breach]:
    found = audit_board(board)
    duties = board.duties()
    if keeps_the_law(board.district.rules):
        found += law_breaches(board)
        seen["duties held to the law, with their calls"] += len(duties)
    kpis = board.kpis()
    seen.update({key: kpis[key] for key in ("covered", "vans_out", "reliefs", "absent_days")})
    extras = {engineer.name for engineer in board.district.extra_roster(board.roster)}
    seen.update(f"extra engineers' {duty.kind} rows" for duty in duties if duty.engineer in extras)
    return found


def restarted(played: Board, policy: AnyLegal) -> Board:
    """The same episode under FIFO until a random minute, and from its log under the policy."""
    district = played.district
    now = district.horizon.start + random.Random(policy.seed).randrange(8 * DAY)
    log = stopped_at(Board(district, played.roster, played.trips), now).duties()
    board = Board(district, played.roster, played.trips, log=log, now=now)
    policy.finish(board)
    return board


def main(decisions: int) -> bool:
    warnings.filterwarnings("ignore", ".*due for dispatch", InputWarning)
    policy = AnyLegal()
    seen: Counter[str] = Counter()
    breaches = 0
    started = time.process_time()
    while policy.decisions < decisions:
        board = mixed_board(policy.seed, MOST_DAYS)
        policy.finish(board)
        found = breaches_of(board, seen)
        if policy.seed % RESTART_EVERY == 0:
            found += breaches_of(restarted(board, policy), seen)
            seen["restarts from a log"] += 1
        if found:
            say(f"seed {policy.seed}: {len(found)} breaches. The first: {found[0]}")
        breaches += len(found)
        policy.seed += 1
        if policy.seed % 500 == 0:
            say(f"so far, {breaches:,} breaches in {policy.decisions:,} decisions")
    say(", ".join(f"{count:,} {kind}" for kind, count in zip(KINDS, policy.counts, strict=True)))
    say(", ".join(f"{key} {count:,}" for key, count in seen.items()))
    say(f"{policy.seed:,} districts, in {time.process_time() - started:.0f} s of processor time")
    return check(not breaches, f"{breaches:,} breaches in {policy.decisions:,} decisions")


if __name__ == "__main__":
    sys.exit(not main(int(sys.argv[1]) if len(sys.argv) > 1 else DECISIONS))
