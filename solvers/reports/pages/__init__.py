"""One self-contained HTML page, light or dark, with no scripts. All text is escaped.

page = Page("Coverage", "two-city, 100 episodes")
page.heading("By crew size")
page.plot(lines("Coverage", [Series("12 h", [16, 18], [93, 96])], "Engineers", "Covered, %"))
page.table(["Engineers", "Covered, %"], [[16, 93.0], [18, Cell(96.0, "± 0.3", "good")]])
page.write("coverage.html")
"""

from solvers.reports.pages.page import Cell, Page
from solvers.reports.pages.plots import Plot, Series, bars, lines, scatter

__all__ = ["Cell", "Page", "Plot", "Series", "bars", "lines", "scatter"]
