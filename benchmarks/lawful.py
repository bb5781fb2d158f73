"""A Board's duties as a railroad would log them, with their calls, held to the law."""

from cwenv import Board
from cwenv.audit import Breach, audit_law
from cwenv.model.log import DutyLog, LogRow
from cwenv.support.clock import minutes


def law_breaches(board: Board) -> list[Breach]:
    """A van home needs no call, and neither does the train that a van out was sent for."""
    district = board.district
    rules = district.rules
    homes: dict[str, str] = {}
    released: dict[str, int] = {}
    rows = []
    for duty in board.duties():
        home = homes.setdefault(duty.engineer, duty.origin)
        rested = duty.start - released.get(duty.engineer, 0) >= minutes(rules.min_hold_hours)
        call = None
        if duty.origin == home and duty.kind != "relief":
            call = duty.start - minutes(rules.notice_hours)
        elif duty.kind == "train" and rested:
            call = duty.start - minutes(rules.away_notice_hours)
        rows.append(LogRow(*duty, called_at=call, home=home))
        released[duty.engineer] = duty.end
    return audit_law(DutyLog(tuple(rows), clock=district.clock), terminals=district.cities)
