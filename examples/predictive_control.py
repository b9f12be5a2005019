"""A predictive controller tries its moves on the room itself, with `save` and `restore`.

    python examples/predictive_control.py

Power costs three times as much from 16:00 to 20:00. The controller learns that by looking ahead,
and stores heat in the room beforehand.
"""

from itertools import product

from fit_room import Room

import mediafmu

HOUR, T_LOW, T_HIGH = 3600, 293.15, 296.15
POWERS = (0, 1500, 3000)  # W


def price(time):
    """Per kWh."""
    return 0.6 if 16 <= time / HOUR % 24 < 20 else 0.2


def hour_with(room, power):
    """Heat for an hour. Gives its cost, and how far the room then is from comfort."""
    cost = price(room.time) * power / 1000
    T = room.step(HOUR, {"Q_flow": power})["T"]
    return cost, max(T_LOW - T, T - T_HIGH, 0.0)


def predictive(room):
    """The first move of the best plan for six hours."""
    now = room.save()

    def penalty(plan):
        room.restore(now)
        return sum(cost + 10 * miss for cost, miss in (hour_with(room, x) for x in plan))

    best = min(product(POWERS, repeat=6), key=penalty)
    room.restore(now)
    return best[0]


def thermostat(room):
    return 3000 if room["T"] < T_LOW + 0.1 else 1500 if room["T"] < T_LOW + 0.5 else 0


if __name__ == "__main__":
    for control in (thermostat, predictive):
        with mediafmu.Simulation(Room, settings={"UA": 85, "C": 12e6, "T_out": "5degC"}) as room:
            costs, misses = zip(*(hour_with(room, control(room)) for _ in range(24)), strict=True)
        print(f"{control.__name__}: cost {sum(costs):.2f}, at worst {max(misses):.2f} K off")
