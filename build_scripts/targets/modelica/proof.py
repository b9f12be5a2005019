"""Runs generated Modelica in OpenModelica, and holds it to the Python equations."""

import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from fmus.declare.table import TIME, Role
from fmus.library.properties import state_block
from media.limits import StateError, listening

from ...compiler.blueprint import Blueprint
from ...compiler.samples import Values, draw_samples
from ...compiler.tracing.python_text import evaluator
from ...compiler.tracing.slopes import jacobian
from .classes.blocks import BlockClass
from .classes.systems import SystemClass
from .fluids.declaration import MediumDeclaration
from .omc import Columns, ModelicaError, simulate, translate
from .printing.syntax import identifier, indented, literal, modifiers, page

AGREEMENT = 1e-10
"""How far Modelica may be from the Python equations, relative to |value| + nominal."""

_MODEL = "_Proof"  # no block can have this name
_TOLERANCE = 1e-10  # of OpenModelica's solver
_STATE_AGREEMENT = 1e-5  # with the stored result, which another solver gave
_HAIR = 1e-6  # of a step: inputs change after the events of that instant, as in an FMU
_ROUNDING = 1e-15  # of a number in the result file, which has 16 digits
_SOLVED = 1e-8  # how far an unknown may be from its root, relative to |value| + nominal
_STEPS_A_ROW = 200  # at least, or the solver would pass over a short pulse
_POINTS_A_ROW = 7  # a prime, so that the fourth point falls on no event
_TINY = 2.0**-50  # the rate of a medium's inputs, which should not leave its range


def prove_block(
    file: Path, modelica: BlockClass | SystemClass, blueprint: Blueprint, folder: Path
) -> float:
    """The worst distance from Python, with the blueprint's inputs. Raises if that is too far."""
    samples, step, table = blueprint.samples, blueprint.step, blueprint.table
    bound, equations = [], []
    for entry in table.of(Role.INPUT):
        kind = bool if entry.is_boolean else float
        value = _by_row([kind(sample.inputs[entry.name]) for sample in samples])
        if modelica.is_bound(entry.name):
            bound.append(f"{modelica.reference(entry.name)}={value}")
        else:
            equations.append(f"it.{modelica.reference(entry.name)} = {value};")
    # Under names of our own, since the result file may leave out an alias or change a name.
    shown = [
        x for x in table.listed if x.role.causality in ("input", "output") or x.role is Role.RATE
    ]
    declarations = [f"{identifier(blueprint.block.name)} it{modifiers(bound)};"]
    for place, entry in enumerate(shown):
        value = f"it.{modelica.reference(entry.owner or entry.name)}"
        value = f"der({value})" if entry.role is Role.RATE else value
        value = f"if {value} then 1 else 0" if entry.is_boolean else value
        declarations.append(f"Real _{place} = _zero + ({value});")
    times = [sample.time for sample in samples]
    least_steps = _STEPS_A_ROW if blueprint.events else 1
    found = _run(file, declarations, equations, times, step, folder, (), _HAIR, least_steps)
    columns = {entry.name: found[f"_{place}"] for place, entry in enumerate(shown)}
    columns[TIME] = found[TIME]
    _compare_memory(blueprint, columns)
    between = np.abs(((found[TIME] - times[0]) / step) % 1.0 - 3 / _POINTS_A_ROW) < 1e-3
    rows = [{name: float(x[row]) for name, x in columns.items()} for row in np.flatnonzero(between)]
    comparison = _Comparison(blueprint)
    return max(map(comparison.distance, rows))


def prove_medium(file: Path, medium: MediumDeclaration, folder: Path) -> float:
    """The same for each function of `Equations` and its derivative, over the medium's range."""
    states, generator = list(_states(medium)), random.Random(0)
    rates = {
        name: _TINY * generator.uniform(0.5, 1.0) * (abs(x) or 1.0)
        for name, x in medium.default.items()
    }
    declarations = [f"parameter Real rate_{name} = {rate!r};" for name, rate in rates.items()]
    expected: dict[str, tuple[NDArray[np.float64], NDArray[np.float64]]] = {}
    for number, family in enumerate(medium.families):
        block, trace = family.declaration.block, family.declaration.trace
        names = [x.name for x in block.inputs]
        rows, results = [], []
        for state in states:
            with suppress(StateError), listening():  # such as no boiling point at that pressure
                results.append(block(**(inputs := {name: state[name] for name in names})))
                rows.append(block.start_values() | inputs)
        rows, results = ([x[i % len(x)] for i in range(len(states))] for x in (rows, results))
        for name in names:
            value = _by_row([row[name] for row in rows])
            declarations.append(f"Real held{number}{name} = {value};")
            declarations.append(
                f"Real {name}{number} = held{number}{name} + rate_{name}*(time - row + 1);"
            )
        for name, output in family.outputs.items():
            call = f"Equations.{name}({', '.join(f'{x}{number}' for x in names)})"
            declarations += [
                f"Real {name} = _zero + {call};",
                f"Real der_{name} = _zero + der({name});",
            ]
            (slopes,) = jacobian(trace.graph, [trace.results[name]], names)
            evaluate = evaluator(trace.graph, [slopes.get(x, trace.graph.zero) for x in names])
            terms = np.array([evaluate(row) for row in rows]) * [rates[x] for x in names]
            values = np.array([result[name] for result in results])
            sizes = np.abs(values) + (output.nominal or np.abs(values).mean() or 1.0)
            expected[name] = values, sizes
            expected[f"der_{name}"] = terms.sum(axis=1), np.abs(terms).sum(axis=1) + _TINY * sizes
    # The package itself needs the Standard Library.
    setup = [f"loadString(list({identifier(medium.name)}.Equations))"]
    found = _run(file, declarations, [], range(len(states) + 1), 1.0, folder, setup)
    rows_at = [np.flatnonzero(found["row"] == row + 1)[0] for row in range(len(states))]
    worst = 0.0
    for name, (values, sizes) in expected.items():
        distances = np.abs(found[name][rows_at] - values) / sizes
        if not (distances <= AGREEMENT).all():
            row = int(np.argmax(~(distances <= AGREEMENT)))
            raise _mismatch(medium.name, name, found[name][rows_at[row]], values[row], states[row])
        worst = max(worst, float(distances.max()))
    return worst


def _states(medium: MediumDeclaration) -> Iterator[Values]:
    key = "ph" if medium.has_two_phases else "pTX" if medium.is_air else "pT"
    block = state_block(medium.name, medium.cls, key)
    assert block
    for sample in draw_samples(block):
        with suppress(StateError), listening():
            yield medium.inputs_at(medium.example.set_state(**sample.inputs))


def _by_row(values: Sequence[float]) -> str:
    """An expression for the value of the current row."""
    if len(values) == 1 or len(set(values)) == 1:
        return literal(values[0])
    choices = (f"if row == {row} then {literal(x)} else" for row, x in enumerate(values[:-1], 1))
    return f"{''.join(choices)} {literal(values[-1])}"


def _run(
    file: Path,
    declarations: Sequence[str],
    equations: Sequence[str],
    times: Sequence[float],
    step: float,
    folder: Path,
    setup: Sequence[str] = (),
    delay: float = 0.0,
    least_steps: int = 1,
) -> Columns:
    """Simulate a model in which `row` counts the times from 1, late by `delay` of a step."""
    start, steps = float(times[0]), max(len(times) - 1, 1)
    first = start + step * (1.0 + delay)
    lines = [
        "Integer row(start=1, fixed=true);",
        # With no state the steps would be the rows, and the file leaves out what cannot change.
        "Real _zero(start=0, fixed=true);",
        *declarations,
        "equation",
        "der(_zero) = 0;",
        f"when sample({first!r}, {step!r}) then row = pre(row) + 1; end when;",
        *equations,
    ]
    model = folder / "proof.mo"
    model.write_text(page([f"model {_MODEL}", *indented(lines), f"end {_MODEL};"]), "utf-8")
    program = translate(_MODEL, [file, model], folder, setup)
    stop, longest = start + steps * step, f"-maxStepSize={step / least_steps!r}"
    return simulate(program, start, stop, step / _POINTS_A_ROW, _TOLERANCE, longest)


def _compare_memory(blueprint: Blueprint, columns: Columns) -> None:
    """States and discrete variables, against the stored result. An event may come a hair later."""
    # The run ends before the last inputs take effect, since a table may end there.
    for sample in blueprint.samples[:-1] if blueprint.trajectory else ():
        near = np.abs(columns[TIME] - sample.time) <= 3.0 * _HAIR * blueprint.step
        for entry in blueprint.table.of(Role.STATE, Role.DISCRETE):
            values, expected = columns[entry.name][near], sample.outputs[entry.name]
            size = abs(expected) + blueprint.nominals[entry.name]
            if not (np.abs(values - expected) <= _STATE_AGREEMENT * size).any():
                place = {TIME: sample.time}
                raise _mismatch(blueprint.block.name, entry.name, values[-1], expected, place)


class _Comparison:
    """Holds all results to what Python gives for the same inputs, time, memory and unknowns."""

    def __init__(self, blueprint: Blueprint) -> None:
        self._blueprint, self._block = blueprint, blueprint.block
        self._unknowns = {v.name for v in self._block.unknowns}
        self._moving = [
            x.name for x in blueprint.table.arguments if x.role.causality != "parameter"
        ]
        self._slopes: dict[str, tuple[list[str], Callable[[Values], list[float]]]] = {}

    def distance(self, row: Values) -> float:
        """The worst in one row. Raises if that is too far."""
        block, nominals, worst = self._block, self._blueprint.nominals, 0.0
        arguments = {name: row.get(name, x) for name, x in block.start_values().items()}
        with listening():
            results = block.result_values(arguments)
        for name in (f"res_{v.name}" for v in block.unknowns):
            if not abs(results[name]) <= self._uncertainty(name, arguments):
                raise _mismatch(block.name, name, 0.0, results[name], arguments)
        for name in (name for name in results if name in row):
            gap, size = abs(row[name] - results[name]), abs(results[name]) + nominals[name]
            if not (gap <= AGREEMENT * size or gap <= self._uncertainty(name, arguments)):
                raise _mismatch(block.name, name, row[name], results[name], arguments)
            worst = max(worst, float(gap / size))
        return worst

    def _uncertainty(self, name: str, arguments: Values) -> float:
        """What the arguments' own errors make of a result. A stiff rate magnifies them."""
        if name not in self._slopes:
            trace = self._blueprint.trace
            (slopes,) = jacobian(trace.graph, [trace.results[name]], self._moving)
            self._slopes[name] = list(slopes), evaluator(trace.graph, list(slopes.values()))
        names, evaluate = self._slopes[name]
        errors = [
            _SOLVED * (abs(arguments[x]) + self._blueprint.nominals[x])
            if x in self._unknowns
            else _ROUNDING * abs(arguments[x])
            for x in names
        ]
        return float(np.nan_to_num(np.abs(evaluate(arguments)), posinf=0.0) @ errors)


def _mismatch(
    title: str, name: str, found: float, expected: float, place: Mapping[str, float]
) -> ModelicaError:
    return ModelicaError(
        f"{title} gives {name} = {found} in OpenModelica at {dict(place)}, but its equations give "
        f"{expected}."
    )
