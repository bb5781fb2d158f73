"""The headers of a table of trips, in any of its shapes."""

from cwenv.support.limits import MAX_TRIPS
from cwenv.tables.cities import PLACE_FIELDS
from cwenv.tables.headers import Layout
from cwenv.tables.shapes.stops import STOP_FIELDS
from cwenv.tables.shapes.weekly import WEEKLY_FIELDS
from cwenv.tables.status import STATUS_FIELDS
from cwenv.tables.times import fields
from cwenv.tables.times.weekdays import heads_a_weekday

TRAIN_HEADERS = (
    "trip_id trip trip_no trip_number train_id train train_no train_nr train_num train_number "
    "train_symbol symbol headcode service_id run_id run_no train_name"
)


def _recognise(header: str) -> str | None:
    return "runs_on" if heads_a_weekday(header) else fields.recognise(header)


TRIPS = Layout(
    "trips",
    {
        "id": TRAIN_HEADERS,
        **PLACE_FIELDS,
        **fields.ROW_FIELDS,
        **STATUS_FIELDS,
        **WEEKLY_FIELDS,
        **STOP_FIELDS,
        "known_at": "known known_since announced announced_at notified notified_at",
    },
    needs=(
        ["origin", "station"],
        ["destination", "station"],
        [fields.START, "time", "date"],
        [fields.END, fields.LENGTH, "station"],
    ),
    max_rows=MAX_TRIPS,
    recognise=_recognise,
    choices=fields.choices(actuals=True),
    public_name=fields.public_name,
    ranked=("id", "origin", "destination", "station", "status", "cancelled", "date"),
    repeated=("runs_on",),
    bearing=fields.BEARING,
)
