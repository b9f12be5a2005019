"""The constants of the solver. The C runtime gets them from here too.

The method is RODAS4 of Hairer and Wanner (Solving Ordinary Differential Equations II, section
IV.7): of order 4, L-stable, and with one LU factorization and no iteration in a step. It keeps no
history, so a host that changes the inputs at every step costs it nothing.
"""

import sys

GAMMA = 0.25
_FIFTH = (1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950)
RODAS_A = (
    (1.544,),
    (0.9466785280815826, 0.2557011698983284),
    (3.314825187068521, 2.896124015972201, 0.9986419139977817),
    _FIFTH,
    (*_FIFTH, 1.0),
    (*_FIFTH, 1.0, 1.0),
)
"""From the stages so far to the next trial point. The last stage is the error estimate."""
RODAS_C = (
    (),
    (-5.6688,),
    (-2.430093356833875, -0.2063599157091915),
    (-0.1073529058151375, -9.594562251023355, -20.47028614809616),
    (7.496443313967647, -10.24680431464352, -33.99990352819905, 11.70890893206160),
    (8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136,
     -6.058818238834054),
)  # fmt: skip
RODAS_D = (0.25, -0.1043, 0.1035, -0.0362, 0.0, 0.0)
RODAS_TIMES = (0.386, 0.21, 0.63, 1.0, 1.0, 1.0)
RODAS_DENSE = (
    (10.12623508344586, -7.487995877610167, -34.80091861555747, -7.992771707568823,
     1.025137723295662),
    (-0.6762803392801253, 6.087714651680015, 16.43084320892478, 24.76722511418386,
     -6.594389125716872),
)  # fmt: skip
"""From the stages to the states within a step."""

# A state's scale is |value| + nominal, and the tolerance is a share of it.
DEFAULT_TOLERANCE = 1e-6
FINEST_TOLERANCE = 1e-13
COARSEST_TOLERANCE = 1e-2

# The length of a step.
FIRST_MOVE = 0.01  # of its scale, by the fastest state in the first step
SAFETY = 0.9
MOST_GROWTH = 6.0
LEAST_GROWTH = 0.2
STRETCH = 1.05  # rather than leave a sliver for one more step
MARGIN = 8 * sys.float_info.epsilon  # of the time, by which a step ends before a corner
MOST_EXPONENT = 0.5  # the step times the rate at which a solution grows
AT_REST = 100 * sys.float_info.epsilon  # of a state, by which it moves in the time of its growth
BAD_PIVOT = 1e-10  # of the terms that cancel in it
RAMP_SHARE = 1e-6  # of the host's step, over which the slope along ramped inputs is taken

# Events.
EVENT_PRECISION = 1e-3  # of the tolerance times the step
AIM = 0.02  # of a step: so near its end, an event's states are interpolated
MOST_ROUNDS = 5000  # of the iteration at one event
CHATTER_EVENTS = 200  # in a row, that are less than CHATTER_GAP apart on average
CHATTER_GAP = 1e-4  # seconds; it grows by as much with each CHATTER_AGE, as the time loses digits
CHATTER_AGE = 1e7

# A state may settle on a limit. It has left its range when a step that is BRIEF, as a share of an
# HOUR or of the host's step, moves no state by more than NEAR of its SLACK and still is invalid.
SLACK = 0.1  # of the tolerance, by which a state may be past its limit
NEAR = 1e-3
BRIEF = 1e-5
HOUR = 3600.0

# When to give up. After each REVIEW attempts, their pace says how many more the step would take.
BLOWN_UP = 1e100  # times the nominal value
SHORTEST_STEP = 1e-200
REVIEW = 10_000
MOST_CHATTER = 2e6  # more attempts, if over a quarter fail
PATIENCE = 100_000  # attempts, after which MOST_ATTEMPTS holds
MOST_ATTEMPTS = 1e8
