"""The KPIs and the prices, in a planner's words."""

from dataclasses import asdict

from cwenv.model.costs import DEFAULT_COSTS, Costs
from cwenv.model.kpis import LABELS

KPI_NAMES = LABELS | {
    "van_rides": "Deadheads",
    "vans_out": "Deadheads out",
    "reliefs": "Recrews",
    "extra_reliefs": "Recrews of extra engineers",
    "days_off_kept_pct": "Rest days kept, %",
}
_PRICED = {
    "uncovered": "an uncovered train",
    "delay_hour": "an hour's delay",
    "van": "a deadhead",
    "held_hour": "an hour held away",
    "relief": "a recrew",
    "engineer_week": "an engineer a week",
    "run_around": "a run-around",
    "day_off": "a rest day touched",
    "unfilled": "a job left unfilled",
}


def price_words(prices: Costs) -> str:
    """What a cost is made of. It goes wherever one is shown."""
    priced = sorted(asdict(prices).items(), key=lambda item: -item[1])
    each = ", ".join(f"{price:,.12g} for {_PRICED[name]}" for name, price in priced if price)
    if prices == DEFAULT_COSTS:
        return f"Cost is a score, and not money: {each}."
    return f"Cost is in the unit of your prices: {each or 'all are 0'}."
