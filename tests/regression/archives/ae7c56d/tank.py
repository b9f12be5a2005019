"""A hot-water tank that loses heat, and is heated by night.

mediafmu run examples/tank.py:Tank --stop 172800 --step 600 --plot tank.png
"""

from media.ops import where
from mediafmu import Block, Variable


def tank(T, Q_heater, C, UA, time):
    Q_flow = where(time % 86400 < 6 * 3600, Q_heater, 0)
    Q_loss = UA * (T - 293.15)
    return {"der_T": (Q_flow - Q_loss) / C, "Q_loss": Q_loss}


Tank = Block(
    name="Tank",
    inputs=[Variable("Q_heater", "W", "Heat from midnight to 06:00", start=300, min=0)],
    parameters=[Variable("C", "J/K", start=4e5), Variable("UA", "W/K", start=2)],
    states=[Variable("T", "K", "Water temperature", start=323.15, max=373.15)],
    outputs=[Variable("Q_loss", "W", "Heat lost to the room")],
    equations=tank,
)
