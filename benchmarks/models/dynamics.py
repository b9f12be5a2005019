"""Blocks with states through a weather year, beside CVODES and SciPy on the same equations."""

import math
import runpy
from functools import cache, partial
from itertools import pairwise
from pathlib import Path

import casadi
import numpy as np
from scipy.integrate import solve_ivp

from build_scripts.compiler.blueprint import Blueprint
from build_scripts.compiler.tracing.expressions import write
from build_scripts.inputs import Wanted, read_inputs
from build_scripts.resolve.blocks import resolve_block
from media import Air
from media import quantities as q
from media.ops import cos, maximum, minimum, where
from mediafmu import Block, Variable

from ..compiled_host import from_c, native
from ..measuring import best_times, faster

HOUR, TOLERANCE, TIGHT = 3600.0, 1e-6, 1e-11
SCIPY_HOURS = 336
AGREEMENT = 1e-3  # of each state's nominal value
HEATED_ROOM = Path(__file__).resolve().parents[2] / "examples" / "heated_room.py"
air = Air()


def weather_file():
    """Chicago's typical year, as EnergyPlus ships it."""
    from pyenergyplus.dataset import weather_files

    return Path(weather_files["usa_il_chicago"])


@cache
def weather():
    wanted = [Wanted("p", "Pa"), Wanted("T", "K"), Wanted("phi", "1")]
    return read_inputs(weather_file(), wanted).columns


def room_in_weather():
    return runpy.run_path(HEATED_ROOM)["RoomInWeather"]


def room(p, T, phi, T_room, X, integral, time):
    """The heated room as one block: heat recovery, a heater under PI control, and the air."""
    m_flow, m, C_walls, UA = 0.0648, 116.64, 236_672.0, 54.0
    outside, inside = air.set_state_pTphi(p, T, phi), air.set_state_pTX(p, T_room, X)
    e = where(cos(2 * math.pi * (time / 86400 - 13 / 24)) > 0, 293.15, 289.15) - T_room
    y = minimum(maximum(e + integral, 0.0), 1.0)
    cp_outside, cp = map(air.specific_heat_capacity_cp, (outside, inside))
    recovered = 0.8 * m_flow * minimum(cp_outside, cp) * (T_room - T)
    carried = m_flow * (air.specific_enthalpy(outside) - air.specific_enthalpy(inside))
    der_X = m_flow * (outside.X - X) / m
    Q_flow = carried + recovered + 1080 * y + UA * (T - T_room)
    return {
        "der_T_room": (Q_flow - m * air.enthalpy_derX(inside) * der_X) / (m * cp + C_walls),
        "der_X": der_X,
        "der_integral": (e + (y - e - integral) / 0.9) / 120,
    }


Room = Block(
    name="Room",
    inputs=[q.p.but(start=101325), q.T.but(start=293.15), q.phi.but(start=0.5)],
    states=[
        q.T.but(name="T_room", start=293.15),
        q.X.but(start=0.01),
        Variable("integral", "1", start=0, nominal=1),
    ],
    equations=room,
)


def wall(layers):
    """20 cm of concrete between the outdoors and a room at 20 °C."""
    names, C, G = [f"T{i}" for i in range(layers)], 4e5 / layers, 7.5 * layers

    def equations(T, **states):
        nodes = [states[name] for name in names]
        inner = [G * (a - b) for a, b in pairwise(nodes)]
        flows = [25 * (T - nodes[0]), *inner, 8 * (nodes[-1] - 293.15)]
        return {f"der_{name}": (flows[i] - flows[i + 1]) / C for i, name in enumerate(names)}

    return Block(
        name=f"Wall{layers}",
        inputs=[Variable("T", "K", start=293.15)],
        states=[Variable(name, "K", start=293.15, nominal=300) for name in names],
        equations=equations,
    )


class Problem:
    """A block's rates for another solver, which starts anew each hour as its inputs jump."""

    def __init__(self, declared):
        model = Blueprint(resolve_block(declared))
        block, graph = model.block, model.trace.graph
        self.inputs = {x.name: weather()[x.name] for x in block.all_inputs if x.name in weather()}
        self.names = model.dynamics.states
        self.nominals = np.array([model.nominals[name] for name in self.names])
        # After the event at the start, in which a controller takes its first values.
        start = block.start_values() | block()
        start |= {name: start[f"next_{name}"] for name in model.trace.renewals}
        self.start = np.array([start[name] for name in self.names]) / self.nominals
        self.table = np.array([HOUR * np.arange(8760), *self.inputs.values()])
        z, t = casadi.SX.sym("z", len(self.names)), casadi.SX.sym("t")
        p = casadi.SX.sym("p", len(self.table))
        given = dict(zip(self.names, casadi.vertsplit(z * self.nominals), strict=True))
        given |= dict(zip(self.inputs, casadi.vertsplit(p[1:]), strict=True))
        # A schedule that jumps on the hour must not trouble a solver that looks beyond its hour.
        given["time"] = p[0] + casadi.fmin(casadi.fmax(t, 1e-3), HOUR - 1e-3)
        nodes = {graph.argument(v.name): given.get(v.name, start[v.name]) for v in block.arguments}
        rates = write(graph, [model.trace.results[v.name] for v in block.rates], nodes)
        self.ode = {"x": z, "t": t, "p": p, "ode": rates / self.nominals}

    def cvodes(self, tolerance):
        """A function that gives the states after each hour. The whole year runs in C++."""
        options = {"abstol": tolerance, "reltol": tolerance, "disable_internal_warnings": True}
        solver = casadi.integrator("hour", "cvodes", self.ode, 0.0, HOUR, options)
        z, p = (casadi.MX.sym(name, self.ode[name].numel()) for name in "xp")
        year = casadi.Function("hour", [z, p], [solver(x0=z, p=p)["xf"]]).mapaccum(8760)
        return lambda: year(self.start, self.table).full().T * self.nominals

    def scipy(self, method):
        z, t, p, ode = (self.ode[key] for key in ("x", "t", "p", "ode"))
        f, jacobian = (casadi.Function("f", [t, z, p], [y]) for y in (ode, casadi.jacobian(ode, z)))
        options = {"rtol": TOLERANCE, "atol": TOLERANCE, "jac": lambda *x: jacobian(*x).full()}
        states = [self.start]
        for row in self.table.T[:SCIPY_HOURS]:
            rates = lambda *x: f(*x).full().ravel()  # noqa: E731
            solution = solve_ivp(rates, (0, HOUR), states[-1], method, args=(row,), **options)
            states.append(solution.y[:, -1])
        return np.array(states[1:]) * self.nominals


def beside_cvodes(folder, title, declared, watched, scipy_methods=()):
    """The rows give the error of the state that is watched, and every state has to agree."""
    problem = Problem(declared)
    column, peer = problem.names.index(watched), problem.cvodes(TOLERANCE)
    exact, archive = problem.cvodes(TIGHT)(), native(declared, folder)
    hour, _ = from_c(folder, archive, problem.inputs, [watched], HOUR)
    _, results = from_c(folder, archive, problem.inputs, problem.names, HOUR)

    def within(states):
        errors = np.abs(states - exact[: len(states)]).max(axis=0)
        np.testing.assert_array_less(errors, AGREEMENT * problem.nominals)
        return f"within {errors[column]:.0e} K"

    path, ours = f"{title}, {within(results)}", 8760 * hour
    (theirs,) = best_times(peer, rounds=3)
    yield faster(path, ours, f"CVODES through CasADi, {within(peer())}", theirs)
    for method in scipy_methods:
        (theirs,) = best_times(task := partial(problem.scipy, method), rounds=1)
        name = f"SciPy's {method}, {within(task())}"
        yield faster("The same", ours, name, theirs * 8760 / SCIPY_HOURS)


def years(folder):
    yield from beside_cvodes(folder, "A room with 3 states", Room, "T_room", ("Radau", "LSODA"))
    yield from beside_cvodes(folder, "The same, fused from components", room_in_weather(), "room.T")
    for layers in (10, 100):
        yield from beside_cvodes(folder, f"A wall with {layers} states", wall(layers), "T0")
