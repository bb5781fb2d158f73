"""What changes for people when one roster follows another."""

from cwenv.district import District
from cwenv.model.roster import Roster
from cwenv.rostering.staffing import some_of
from cwenv.support.clock import DAY


def handover_notes(district: District, previous: Roster, roster: Roster) -> list[str]:
    """A sentence each on who leaves, who joins, and whose windows run together at the seam."""
    start, hour = district.horizon.start, district.rules.day_start_hour
    before, now = ({one.name: one for one in crew} for crew in (previous, roster))
    unbroken = [
        name
        for name in now
        if name in before
        for opened, closes in before[name].windows(start - DAY, start, hour)
        if (first := next(now[name].windows(start, start + DAY, hour), None))
        and first[0] <= closes
        and closes - opened < DAY
    ]
    mend = "Set --engineers to keep the crew as it was."
    found = (
        ([name for name in before if name not in now], "Left off the new roster: {}. " + mend),
        ([name for name in now if name not in before], "New on the roster: {}. " + mend),
        (
            unbroken,
            "The old roster's last window runs into the new one's first for {}.",
        ),
    )
    return [sentence.format(some_of(names)) for names, sentence in found if names]
