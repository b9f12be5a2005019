"""What every kind of FMU says in the same words. The C runtime gets them as macros."""

from media.limits import LIMIT_FORMAT, VALUE_FORMAT

KEEPS_OUTPUTS = "While initializing, the outputs keep their last valid values."
FOLLOWS_AGAIN = "The outputs follow the inputs again."
KEPT_CATEGORY = "logKeptOutputs"
"""Its warning says that the outputs are stale, and its message of status OK that this is over."""

IS_IT_CONNECTED = "Is it connected?"
PAST_STOP_TIME = "the step would end at {value} s, past the stop time of {limit} s."
NOT_WHERE_IT_ENDED = (
    "the step begins at {value} s, but the last one ended at {limit} s. To go back, restore a "
    "saved state."
)
AT_TIME = "The time is {limit} s."

# Each of these follows the name of a state.
BLOWS_UP = " = {value} grows without bound."
CANNOT_GO_ON = (
    " = {value} changes so fast that the solver's steps are down to {limit} s, and it cannot go "
    "on. Does the solution blow up?"
)
CHATTERS = (
    " = {value} sits on a switch that flips every {limit} s. Make the switch smooth, as with "
    "smooth_step from media.ops."
)

# Each of these follows the name of a switch or of a variable.
NEVER_SETTLES = (
    " changes again and again within one event. Its next value must stay the same once it has "
    "been taken."
)
SWITCH_CHATTERS = (
    " flips back and forth without end: a state sits on a switch. Give it a dead band, as "
    "Hysteresis has, or make it smooth, as with smooth_step from media.ops."
)
VARIABLE_CHATTERS = (
    " chatters: its events follow each other without end. Give it a dead band, as Hysteresis has."
)


def filled(text: str, value: float, limit: float) -> str:
    return text.replace("{value}", VALUE_FORMAT % value).replace("{limit}", LIMIT_FORMAT % limit)
