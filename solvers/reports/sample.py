"""Means over some episodes, in words. Too few episodes give no interval."""

from typing import NamedTuple

from solvers.evaluation.estimates import Estimate
from solvers.reports.blocks import Cell
from solvers.support.wording import counted

# With fewer, Student's interval is up to 6.5 times the normal one, and says little but that.
FEWEST_FOR_AN_INTERVAL = 5


class Sample(NamedTuple):
    episodes: int
    days: int  # of each

    @property
    def noun(self) -> str:
        return "month" if 28 <= self.days <= 31 else "run"

    @property
    def words(self) -> str:
        """'100 months'."""
        return counted(self.episodes, self.noun)

    @property
    def enough(self) -> bool:
        return self.episodes >= FEWEST_FOR_AN_INTERVAL

    def shown(self, found: Estimate) -> Estimate:
        return found if self.enough else Estimate(found.mean, None)

    def is_clear(self, difference: Estimate) -> bool:
        """Whether its interval leaves out zero."""
        mean, margin = self.shown(difference)
        return margin is not None and abs(mean) > margin

    def cell(self, found: Estimate, decimals: int = 2, sign: str = "") -> Cell:
        """A mean, with its interval beside it."""
        found = self.shown(found)
        aside = "" if found.margin is None else f"± {found.margin:,.{decimals}f}"
        return Cell(found, aside, text=f"{found.mean:{sign}z,.{decimals}f}")

    def amount(self, found: Estimate) -> str:
        """'12.34 ± 0.56', with no decimals once it is in the thousands."""
        cell = self.cell(found, 2 if abs(found.mean) < 1000 else 0)
        return f"{cell.words} {cell.aside}".strip()

    def percent(self, found: Estimate) -> str:
        return self.shown(found).percent()

    def result(self, left: Estimate, cost: Estimate | None, word: str = "uncovered") -> str:
        """With the cost, if that is what is ranked."""
        share = f"{self.percent(left)} of trips {word}"
        return f"a cost of {self.amount(cost)} a {self.noun}, with {share}" if cost else share

    def interval_note(self, more: str = "") -> str:
        if self.enough:
            return f"± gives the 95% interval of the mean over {self.words}{more}."
        return (
            f"{self.words} {'is' if self.episodes == 1 else 'are'} too few for an interval, which "
            f"needs {FEWEST_FOR_AN_INTERVAL}: a difference of a few trips may be luck."
        )
