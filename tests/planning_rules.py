"""The planning rules, read again in the plainest way."""


def obeys(days, hour=0, window=12, cyclic=True, worked=0, whole=True):
    """`hour` counts from 07:00."""
    if "WWWWWW" in "W" * worked + days + days * cyclic:
        return False
    spills = whole and hour + window > 24
    before = (days[-1] if cyclic else "O") + days
    free = [day == "O" and not (spills and before[i] == "W") for i, day in enumerate(days)]
    return sum(free[:7]) >= 2 and sum(free[7:]) >= 2


def engineer_obeys(engineer, **terms):
    hour, minute = divmod((engineer.window_start - 420) % 1440, 60)
    fortnight = len(engineer.days) == 14 and not minute
    return fortnight and obeys(engineer.days, hour, engineer.window_minutes / 60, **terms)
