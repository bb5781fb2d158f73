"""What `cwenv/Dispatch-v1` would show of a decision, for a policy that runs outside it."""

import numpy as np

from cwenv.board.decision import Decision, view_of
from cwenv.board.state.known import FIRST_ENGINEER
from cwenv.envs.setting import Form
from cwenv.envs.v1 import fields
from cwenv.envs.v1.observe import new_scratch, observe, pack_links
from cwenv.model.network import Network
from cwenv.support.records import Array


class Observer:
    """It serves one district and roster, and one thread."""

    def __init__(self, network: Network, engineers: int, candidates: int, lineup_rows: int) -> None:
        self._size = Form("flat", fields.shapes(candidates, lineup_rows), 0).size
        self._links = pack_links(network)
        self._scratch = new_scratch(candidates, lineup_rows, len(self._links), engineers)
        self._offered = np.empty(candidates, np.int32)

    def look(self, decision: Decision) -> tuple[Array, Array]:
        """The flat observation and the mask."""
        out = np.empty(self._size, np.float32)
        mask = np.empty(FIRST_ENGINEER + len(self._offered), np.int8)
        observe(*view_of(decision), self._links, self._scratch, out, mask, self._offered)
        return out, mask

    def on_board(self, action: int) -> int:
        """The Board's action for one of the environment's, at the decision last looked at."""
        return int(fields.board_action(self._offered, action))
