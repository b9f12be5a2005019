"""A block in the units that EnergyPlus speaks: °C and per cent."""

from collections.abc import Mapping
from dataclasses import replace

from media.ops import Real
from media.quantities import Quantity, T_min

from .block import Block, BlockError
from .problems import refuse, result_problems
from .table import Role
from .units import convert

_COLDEST = 100.0  # K; a smaller value is most likely a temperature difference
_UNUSED = Quantity("unused", "", "EnergyPlus refuses an FMU that has no input", start=0.0)


def in_celsius_and_percent(block: Block) -> Block:
    """The same block with temperatures in °C and relative humidities in per cent."""
    at_start = block.start_values() | block()
    units = {
        variable.name: (variable.unit, _new_unit(block, variable, at_start[variable.name]))
        for variable in (*block.knowns, *block.all_outputs)
    }
    outputs = [entry.quantity for entry in block.table.of(Role.OUTPUT)]

    def redeclare(variable: Quantity) -> Quantity:
        old, new = units[variable.name]
        if old == new and not any(isinstance(x, Quantity) for x in (variable.min, variable.max)):
            return variable

        def moved(value: float | Quantity | None) -> float | Quantity | None:
            if isinstance(value, Quantity):
                return redeclare(value)
            return None if value is None else round(convert(value, old, new), 10)

        return variable.but(
            unit=new,
            display_unit=None,
            start=moved(variable.start),
            min=moved(variable.min),
            max=moved(variable.max),
            nominal=variable.nominal and convert(variable.nominal, old, new, difference=True),
        )

    def equations(**knowns: Real) -> Mapping[str, Real]:
        original = {
            name: convert(x, *reversed(units[name])) if name in units else x
            for name, x in knowns.items()
            if block.all_inputs or name != _UNUSED.name
        }
        results = block.apply(original)
        refuse(result_problems(block.table, original, results))
        converted = {v.name: convert(results[v.name], *units[v.name]) for v in outputs}
        converted |= {x.name: results[x.name] for x in block.table.of(Role.RESIDUAL)}
        for name in block.table.starts:
            rate, next_value = f"der_{name}", f"next_{name}"
            if rate in results and rate not in converted:
                converted[rate] = convert(results[rate], *units[name], difference=True)
            if next_value in results and next_value not in converted:
                converted[next_value] = results[next_value]
                if units[name][0] != units[name][1]:  # as a change, so that rounding is no event
                    change = results[next_value] - original[name]
                    change = convert(change, *units[name], difference=True)
                    converted[next_value] = knowns[name] + change
        return converted

    def equations_of_time(time: Real, **knowns: Real) -> Mapping[str, Real]:
        return equations(time=time, **knowns)

    return replace(
        block,
        description=f"{block.description}; in °C and per cent",
        inputs=[redeclare(variable) for variable in block.all_inputs] or [_UNUSED],
        parameters=[redeclare(variable) for variable in block.parameters],
        states=[redeclare(variable) for variable in block.states],
        discrete=[redeclare(variable) for variable in block.discrete],
        unknowns=[redeclare(variable) for variable in block.unknowns],
        outputs=[redeclare(variable) for variable in outputs],
        equations=equations_of_time if block.uses_time else equations,
    )


def _new_unit(block: Block, variable: Quantity, start: float) -> str:
    if variable.unit == "1" and variable.display_unit == "%":
        return "%"
    if variable.unit != "K" or variable.difference:
        return variable.unit
    if start < _COLDEST and T_min.name not in variable.name:
        raise BlockError(
            f"Block {block.name!r}: {variable.name!r} is {start:g} K at the start. If it is a "
            "temperature difference, declare it with difference=True; if not, start it warmer."
        )
    return "degC"
