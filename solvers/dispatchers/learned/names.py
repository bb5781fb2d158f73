"""The learned dispatcher's features by name. Each part of a row has them in this order.

They are part of the weights format: to change one, make a new version.
"""

from collections import namedtuple
from typing import Any


def _places(name: str, fields: str) -> Any:
    """Each field's place by name, in a form that compiled code takes as constants."""
    return namedtuple(name, fields)(*range(len(fields.split())))


# An engineer's outlook. `plain` adds up how scarce some hours are, and `sharp` weighs the scarcest.
OUTLOOK = _places(
    "Outlook",
    # In the line-up.
    "wanted wanted_homeward wanted_by_van wanted_net trains_able most_urgent sole_driver "
    "among_few lost_later "
    # Past it.
    "home_soon_plain home_soon_sharp home_next_plain home_next_sharp home_late_plain "
    "home_late_sharp by_van_plain by_van_sharp from_away_plain from_away_sharp "
    "lost_by_hold_plain lost_by_hold_sharp window_for_train_back "
    # The limits, each times the hours on call that are at stake.
    "out_of_limbo near_limbo_limit no_limbo_for_van near_hours_limit "
    "days_until_rested",
)
OPTION = _places(
    "Option",
    "held sent_out held_for delay price delay_price relief_chance relief_uses_up_limbo length "
    "window on_call_soon on_call_later break_in streak limbo_left period_left",
)
# Of each end of the link: where the decision is taken, and then the other.
END = _places("End", "trains_leaving share_on_link unmet_need free_later")
SURROUNDINGS = _places(
    "Surroundings",
    "usual_length van short_share max_delay horizon_left van_home disrupted keep_days_off monthly "
    "uncovered_price van_price held_price delay_price "
    # At a Position, how the trip stands if nobody is sent.
    "log_urgency urgency able lacks_driver may_change",
)
# Version 2 ends here.
WORKING_DAY = _places(
    "WorkingDay",
    "in_turn in_turn_first run_around_price day_off_price unfilled_price relief_price "
    "runs_around days_off_lost may_hand_over extra_can_take extra_wait "
    "extras_here_soon extras_here_later extras_there_soon extras_there_later relief_unfilled",
)

# Where each part begins. The second outlook is how it differs if the option is not taken.
AT_OTHER_OUTLOOK = len(OUTLOOK)
AT_OPTION = 2 * len(OUTLOOK)
AT_ENDS = AT_OPTION + len(OPTION)
END_SIZE = len(END)
AT_SURROUNDINGS = AT_ENDS + 2 * END_SIZE
AT_WORKING_DAY = AT_SURROUNDINGS + len(SURROUNDINGS)
FEATURES = AT_WORKING_DAY + len(WORKING_DAY)
