"""What the desk's screen asks of whatever forecasts for it."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # a replay loads no solver
    from solvers.desk.answer import Desk


class Source:
    def __init__(self) -> None:
        self.desk: Desk | None = None  # the last good one
        self.warnings: Sequence[str] = ()
        self.fault = ""  # why it is not newer
        self.activity = ""

    def poll(self) -> None:
        """Take in what has come, without waiting."""

    def reload(self) -> None:
        """Forecast again, whatever seems wrong with the files."""
