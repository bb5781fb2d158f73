"""Scoring rosters on a fixed set of episodes, so that luck cancels out between them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from cwenv.board.board import Board, kpis_of
from cwenv.board.pack import pack_board, pack_crew, pack_trips
from cwenv.board.policy import CompiledPolicy, Policy
from cwenv.board.state import Array
from cwenv.demand.sampler import Sampler, unpack
from cwenv.district import District
from cwenv.model.roster import Roster


class Scorer:
    """The episodes of some seeds, or with None the district's own trips."""

    def __init__(self, district: District, policy: Policy, seeds: Sequence[int] | None) -> None:
        self.district, self.policy = district, policy
        self._boards = pack_board(district)
        if seeds is None:
            self.episodes = pack_trips(district, district.episode_trips())[None]
            self.counts = np.array([self.episodes.size])
        else:
            self.episodes, self.counts = Sampler(district).episodes(seeds)

    def uncovered(self, roster: Roster, part: slice = slice(None)) -> Array:
        """The uncovered trips of each episode. Threads may run separate parts at once."""
        episodes, counts = self.episodes[part], self.counts[part]
        out = np.empty(len(counts), np.int64)
        if isinstance(self.policy, CompiledPolicy):
            crew, days = pack_crew(self.district, roster)
            self.policy.score(self._boards.copy(), crew, episodes, days, counts, out)
            return out
        for i, (packed, count) in enumerate(zip(episodes, counts, strict=True)):
            board = Board(self.district, roster, unpack(self.district, packed[:count]))
            decide = self.policy.start(board, (part.start or 0) + i)
            while not board.done:
                board.step(decide(board.decision()))
            packed[:count], out[i] = board._trips, board._boards["uncovered"][0]
        return out

    def kpis(self, roster: Roster) -> dict[str, Any]:
        """Each KPI's mean over the episodes."""
        self.uncovered(roster)
        crew, days = pack_crew(self.district, roster)
        boards, rows = self._boards.copy(), []
        for packed, count in zip(self.episodes, self.counts, strict=True):
            boards["cursor"] = count
            rows.append(kpis_of((boards[0], crew, packed, days)))
        return {key: sum(row[key] for row in rows) / len(rows) for key in rows[0]}
