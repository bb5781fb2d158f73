"""Which column says who an engineer is, and the layout of a crew list."""

import re

from cwenv.support.limits import MAX_ENGINEERS
from cwenv.tables.cells.dates import split_date
from cwenv.tables.cells.text import name_key
from cwenv.tables.infer import usual, words
from cwenv.tables.infer.draft import Draft
from cwenv.tables.infer.headers import Kind
from cwenv.tables.infer.times import choose_figures
from cwenv.tables.layout import NOBODY

WHO = ["engineer", "engineer_id", "last_name"]

_OPEN_LINE = re.compile(
    r"[\W_]{0,6}(?:vacan(?:t|cy)\b.{0,40}|(?:open|unassigned|unfilled|not assigned|no bid|nobody"
    r"|n/a|t\.?b\.?[adc]|to be (?:hired|assigned|determined|filled|advised)|new hire|[-–—?])"
    r"(?: (?:line|turn|job|position))?(?:(?<=\w)[\W_]{0,3}\d+| [a-z])?[\W_]{0,6})",
    re.IGNORECASE,
)


def choose_engineer(draft: Draft, is_log: bool = False) -> None:
    """By name, unless only the ids tell people apart."""
    has_parts = draft.has("last_name") or draft.cells.keys().isdisjoint(WHO[:2])
    if has_parts and not draft.has("engineer"):
        parts = [*filter(draft.has, ["first_name"]), "last_name"]
        draft.take("engineer", [draft.layout.columns[n][0] for n in parts], "the parts of a name")
    if not draft.has("engineer") and (draft.has("engineer_id") or "engineer" not in draft.cells):
        draft.copy("engineer_id", "engineer", "no column has names")
    elif draft.has("engineer_id") and "engineer" not in draft.chosen:
        _choose_name_or_id(draft, is_log)
    # Under a header such as 'Position', other things than crafts are as likely.
    crafts = [words.meaning(words.CRAFTS, text) for text in draft.values("craft")[:200]]
    is_craft = "craft" in draft.chosen or "craft" in name_key(draft.headers.get("craft", ""))
    if not is_craft and not any(crafts):
        draft.drop("craft")


def _choose_name_or_id(draft: Draft, is_log: bool) -> None:
    pairs = set(zip(draft.cells["engineer"], draft.cells["engineer_id"], strict=True))
    pairs = {(name, number) for name, number in pairs if not _OPEN_LINE.fullmatch(name)}
    names = {name for name, _ in pairs}
    ids = {number for _, number in pairs}
    is_unique = len(set(draft.cells["engineer_id"])) == len(draft)
    if is_log and is_unique and name_key(draft.headers["engineer_id"]) == "id":
        return  # in a log, a plain id is more likely the row's own
    one_to_one = len(pairs) == len(names) == len(ids) and all(names)
    by_name = one_to_one or not all(draft.cells["engineer_id"])
    used, unused = WHO[:2] if by_name else WHO[1::-1]
    why = "" if by_name else ", which does not match it one to one"
    mend = f"give {draft.option('engineer', unused)}" if is_log else "name the other in a layout"
    names_by = f"engineers are named by {draft.named(used)}, not {draft.named(unused)}"
    draft.note(f"{names_by}{why}. To change that, {mend}.")
    if not by_name:
        draft.copy(used, "engineer", "only the ids tell people apart")


def explain_open_lines(draft: Draft) -> None:
    names = dict.fromkeys(draft.cells["engineer"])
    draft.explain("engineer", filter(_OPEN_LINE.fullmatch, names), lambda text: NOBODY)


def _choose_formats(draft: Draft) -> None:
    explain_open_lines(draft)
    if draft.has("prefers_start"):
        choose_figures(draft, ["prefers_start"], on_the_hour=True)
    if not (cells := draft.values("seniority")):
        return
    header = draft.headers["seniority"].lower()
    form = "rank"
    if any(split_date(cell)[0] and not cell.isdigit() for cell in cells):
        form = "date"
    elif re.search("years|yrs", header):
        form = "years of service"
    elif re.search("date|hire|year", header):
        form = "year" if all(len(cell) in (2, 4) for cell in cells) else "date"
    read = "years of service. The longest" if "service" in form else f"{form}s. The earliest"
    doubt = f"read {draft.named('seniority')} as {read} is the most senior."
    draft.choose("seniority", form, "by its header and its cells", doubt * (form != "rank"))
    if draft.format("seniority") == "date":
        draft.choose_date_order("seniority")


PERSON_WORDS = {"status": words.SERVICE_STATUS, "craft": words.CRAFTS}

CREW = Kind(
    "crew",
    "engineers",
    {
        **usual.PERSON,
        **usual.EMPLOYMENT,
        "seniority": "seniority_rank seniority_no seniority_number seniority_order rank sen "
        "seniority_date sen_date engineer_seniority engineer_seniority_date seniority_years "
        "years_of_service service_years hire_date date_of_hire date_hired hired doh hire_year "
        "year_hired year_of_hire",
        "prefers_start": "preferred_start preferred_start_time prefers_start_time pref_start "
        "start_preference wanted_start start start_time",
        "prefers_off": "preferred_off preferred_days_off prefers_days_off pref_off pref_days_off "
        "days_off_preference preferred_rest_days days_off rest_days off preferred_day_off "
        "pref_day_off rest_day day_off",
        "board": "crew_board board_type",
    },
    needs=(WHO, ["home"]),
    max_rows=MAX_ENGINEERS,
    choose_columns=choose_engineer,
    choose_formats=_choose_formats,
    words=PERSON_WORDS | {"board": words.BOARDS},
    bearing="senior|qual|territor|pref|wish|bid|status|active|leave|furlough|craft|board|hire",
)
