"""Models with states, events and networks, beside other solvers."""
