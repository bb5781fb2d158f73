"""One episode as an HTML page."""

from collections import Counter, defaultdict

from cwenv.model.kpis import LABELS
from solvers.reports.common import learned_words
from solvers.reports.pages import Page, Series, bars
from solvers.reports.run import pictures, suggestions, text
from solvers.reports.run.months import MOST_DAYS, Month, months, pictured
from solvers.reports.run.text import Review
from solvers.reports.sides import START_SHIFT, cost_words, days_off_headline
from solvers.support.wording import counted

_MOST_REPEATS = 10
_MOST_MISSES = 2000
_FEW_MISSES = 30  # more are folded away
_FEW_ENGINEERS = 40  # likewise
_WORST_CITIES = 10


def run_page(review: Review) -> Page:
    kpis = review.episode.kpis
    page = Page(text.TITLE, text.subtitle(review))
    page.answer(*text.answer(review))
    page.headlines(
        (f"{100 - kpis['undercoverage_pct']:.1f}%", "of trains covered"),
        (cost_words(kpis["cost"]), "cost"),
        days_off_headline(kpis, review.episode.board.roster),
        (f"{kpis['start_shift_hours']:.1f} h", "start shift"),
        (f"{kpis['on_call_hours_per_engineer_week']:.0f} h", "on call a week"),
    )
    if review.misses:
        _add_misses(page, review)
        _add_advice(page, review)
    _add_months(page, review)
    page.heading("Every KPI")
    page.table(["KPI", "Value"], [[label, kpis[key]] for key, label in LABELS.items()])
    page.prose(START_SHIFT)
    return page


def _add_misses(page: Page, review: Review) -> None:
    misses = review.misses
    page.heading("What went uncovered")
    causes, counts = zip(*text.cause_counts(misses), strict=True)
    origins = Counter(miss.origin for miss in misses)
    worst = [city for city, _ in origins.most_common(_WORST_CITIES)]
    where = "By city" if len(worst) == len(origins) else f"The {len(worst)} cities with most"
    page.plot(
        bars("By cause", [Series("", causes, counts)], "Trains"),
        bars(where, [Series("", worst, [origins[city] for city in worst])], "Trains leaving it"),
    )
    table = text.repeat_table(review.repeats[:_MOST_REPEATS])
    title = _titled(table.title, _MOST_REPEATS, len(review.repeats))
    page.table(table.header, table.rows, title, wordy=True)
    table = text.miss_table(misses[:_MOST_MISSES])
    with page.section(_titled(table.title, _MOST_MISSES, len(misses)), len(misses) > _FEW_MISSES):
        page.table(table.header, table.rows, wordy=True)


def _titled(title: str, most: int, count: int) -> str:
    if count <= most:
        return f"{title} ({count:,})"
    return f"{title}: the first {most:,} of {count:,}. The workbook has them all."


def _add_advice(page: Page, review: Review) -> None:
    if not (advice := review.advice):
        return
    table = suggestions.suggestion_table(review, advice)
    page.heading(table.title)
    page.table(table.header, table.rows, wordy=True)
    learned = [learned_words(review.district)] if review.district.recorded else []
    page.bullets([*suggestions.notes(review, advice), *learned])


def _add_months(page: Page, review: Review) -> None:
    board = review.episode.board
    everyone = list(months(board))
    by_home: dict[str, list[Month]] = defaultdict(list)
    for month in everyone:
        by_home[month.engineer.home].append(month)
    page.heading("Each engineer's month")
    page.prose("A column is a date, and the clock runs down it from midnight.")
    if board.district.horizon.days >= MOST_DAYS:
        page.prose(f"Only the first {MOST_DAYS} dates are drawn.")
    page.add(pictures.legend(everyone))
    homes = sorted(by_home, key=lambda home: -len(by_home[home]))
    for home in homes:
        title = f"At {home}: {counted(len(by_home[home]), 'engineer')}"
        with page.section(title, len(everyone) > _FEW_ENGINEERS and home != homes[0]):
            page.gallery(pictures.picture(month, pictured(board)) for month in by_home[home])
