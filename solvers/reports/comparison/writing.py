"""A comparison as a file, in the format that its name asks for."""

from cwenv.support.atomic import StrPath
from solvers.experiments.comparison.results import Comparison
from solvers.experiments.comparison.stored import DEFAULT_TOLERANCE
from solvers.reports.comparison.report import comparison_report
from solvers.reports.writers import write_report


def write_comparison(
    path: StrPath, comparison: Comparison, *, tolerance: float = DEFAULT_TOLERANCE
) -> None:
    """Write .json, .csv, .tsv, .xlsx, .md or .html. JSON keeps `tolerance` for a later check."""
    write_report(path, comparison_report(comparison, tolerance))
