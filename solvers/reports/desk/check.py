"""How the desk did on a past log."""

from cwenv.district import District
from cwenv.support.clock import duration
from solvers.desk.check import DeskCheck, Marks
from solvers.reports.blocks import Cell, Notes, Report, Table
from solvers.reports.common import day_words
from solvers.reports.plots import Lines, Plots, Series
from solvers.support.wording import counted

_FEWEST_DRAWN = 10  # forecasts, for a point of the plot


def check_report(check: DeskCheck, district: District, policy: str) -> Report:
    events = {"Called within 12 h": check.called, "Train goes to the extra board": check.uncovered}
    first, last = (day_words(district.clock.to_wall(check.moments[end])) for end in (0, -1))
    moments = counted(len(check.moments), "moment")
    misses = [duration(round(miss.mean())) for miss in (check.miss, check.one_run_miss)]
    scores = [
        [name, len(marks.chance), _score(marks.brier), _score(marks.one_run_brier)]
        for name, marks in events.items()
    ]
    curves = [_curve(name, marks) for name, marks in events.items()]
    perfect = Series("A perfect forecast", [0, 100], [0, 100], dashed=True, colour=7)
    plot = Lines(
        "Calibration", [*curves, perfect], "The desk's chance, %", "Happened, %", span=(0, 100)
    )
    return Report(
        "The desk against the log",
        f"{district.name}: {moments} from {first} to {last}, under {policy}.",
        [
            f"The band from 10% to 90% held {check.in_band.mean():.0%} of "
            f"{counted(len(check.in_band), 'call')} that came within 48 h.",
            f"The desk's middle time missed by {misses[0]} on average, and one run of the line-up "
            f"by {misses[1]}.",
        ],
        [
            Table("Brier scores", ["Event", "Forecasts", "The desk", "One run"], scores),
            Notes(
                [
                    "A Brier score is the mean squared error of a chance: 0 is perfect, and always "
                    "saying 50% gives 0.25. One run plays the line-up once, as it is shown. It "
                    "draws no trains, so it misses the calls that come after the plan ends."
                ]
            ),
            Plots([plot]),
            *(
                Table(
                    name,
                    ["The desk's chance", "Happened", "Forecasts"],
                    [
                        [_share(part.chance), _share(part.happened), part.forecasts]
                        for part in marks.bins()
                    ],
                )
                for name, marks in events.items()
            ),
        ],
        json=check.as_json,
        records=lambda: [
            {"event": name, **part._asdict()}
            for name, marks in events.items()
            for part in marks.bins()
        ],
    )


def _score(score: float) -> Cell:
    return Cell(score, text=f"{score:.3f}")


def _share(share: float) -> Cell:
    return Cell(share, text=f"{share:.1%}")


def _curve(name: str, marks: Marks) -> Series:
    parts = [part for part in marks.bins() if part.forecasts >= _FEWEST_DRAWN] or marks.bins()
    return Series(
        name, [100 * part.chance for part in parts], [100 * part.happened for part in parts]
    )
