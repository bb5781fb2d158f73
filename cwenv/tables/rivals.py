"""Two columns that could hold the same field."""

from cwenv.support.errors import InputError
from cwenv.tables.columns import Columns, is_nothing
from cwenv.tables.headers import Layout, header_key, without_remark
from cwenv.tables.times.zones import zone_in_header

_MARK = ":rival "


def rival_name(name: str, rank: int) -> str:
    """What a field's second or later column is called until one has been chosen."""
    return f"{name}{_MARK}{rank}" if rank else name


def settle_rivals(table: Columns, layout: Layout, header_row: int) -> None:
    """Leave each field one column. Say which, where that is a choice; refuse a toss-up."""
    rivals: dict[str, list[str]] = {}
    for name in table.cells:
        rivals.setdefault(name.partition(_MARK)[0], []).append(name)
    for name, columns in rivals.items():
        if len(columns) == 1:
            continue
        if numbered := [one for one in columns if layout.numbered_field(table.headers[one])]:
            _join_lists(table, numbered)
        ranks = {one: _rank(table.headers[one], name, layout) for one in columns}
        best, *others = sorted(filter(table.has, columns), key=ranks.__getitem__) or columns[:1]
        if others := [one for one in others if table.cells[one] != table.cells[best]]:
            public = layout.public_name(name)
            can_choose = layout.has_column_option and table.named(best) != table.named(others[0])
            if ranks[best] == ranks[others[0]]:
                raise InputError(
                    f"{table.source}, row {header_row}: the columns {table.named(best)} and "
                    f"{table.named(others[0])} could both be the {public}. "
                    + (f"Choose with --column {public}=HEADER." if can_choose else "Rename one.")
                )
            mend = f" To change that, give {table.option(public, others[0])}." * can_choose
            if _is_utc(table.headers[others[0]]):
                mend = f" Local times give a wrong length across zones or a clock change.{mend}"
            table.note(
                f"read the {public} from {table.named(best)}, not {table.named(*others)}.{mend}"
            )
        table.put(name, table.cells[best], table.headers[best])
        table.places[name] = table.places[best]
        for loser in columns[1:]:
            del table.cells[loser], table.headers[loser], table.places[loser]


def _join_lists(table: Columns, names: list[str]) -> None:
    """Each of the numbered columns gets the whole list, so they are rivals no more."""
    rows = zip(*(table.cells[name] for name in names), strict=True)
    lists = [";".join(cell for cell in row if not is_nothing(cell)) for row in rows]
    table.cells.update(dict.fromkeys(names, lists))


def _rank(header: str, name: str, layout: Layout) -> tuple[int, ...]:
    """The field's own name wins, a local time over the same in UTC, and any over an estimate."""
    is_own = header_key(header) == header_key(layout.public_name(name))
    place = 0
    if name in layout.ranked:
        usual = [header_key(one) for one in layout.fields[name].split()]
        key = header_key(without_remark(header))
        place = usual.index(key) if key in usual else -1
    is_guess = header_key(header).startswith(("est", "expected"))
    return not is_own, place, is_guess, _is_utc(header)


def _is_utc(header: str) -> bool:
    return zone_in_header(header) in ("utc", "gmt", "z")
