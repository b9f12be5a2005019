"""`media` inside a CasADi optimisation: the cheapest way to condition air in a dry climate.

An air handler mixes outdoor and return air, sprays water into the mix, and cools the rest with
a coil. Which share of outdoor air, and how much water, leave the least to the coil?
"""

import casadi

from media import Air, mix

P = 84e3  # Pa, at 1,600 m
air = Air()
outdoor = air.set_state_pTphi(P, 308.15, 0.12)
room = air.set_state_pTphi(P, 297.15, 0.50)

problem = casadi.Opti()
outdoor_share, sprayed = problem.variable(), problem.variable()  # sprayed: rise of X in g/kg
mixed = mix(air, [outdoor, room, room], [outdoor_share, 1 - outdoor_share]).state

# The spray's water arrives at 15 °C, and takes its latent heat from the air.
X = mixed.X + sprayed / 1e3
water = (X - mixed.X) / (1 - X)
h = (air.specific_enthalpy(mixed) + water * air.enthalpy_of_liquid(288.15)) / (1 + water)
supply = air.set_state_pTX(P, 289.15, X)
coil = h - air.specific_enthalpy(supply)

problem.minimize(coil / 1e3)
problem.subject_to(problem.bounded(0.2, outdoor_share, 1))
problem.subject_to(sprayed >= 0)
problem.subject_to(air.dew_point(supply) <= 285.15)  # keeps the room dry enough
problem.set_initial(outdoor_share, 0.5)
problem.solver("ipopt", {"print_time": False}, {"print_level": 0, "sb": "yes"})
solution = problem.solve()

print(f"Outdoor air:      {solution.value(outdoor_share):.0%}")
print(f"Water sprayed:    {solution.value(sprayed):.2f} g/kg")
print(f"Supply dew point: {solution.value(air.dew_point(supply)) - 273.15:.2f} °C")
print(f"Left to the coil: {solution.value(coil) / 1e3:.2f} kJ/kg")
