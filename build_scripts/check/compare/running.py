"""Runs a model through a stimulus, and knows the solvers that may have made a reference."""

from collections.abc import Sequence
from dataclasses import dataclass

from fmpy.model_description import ModelVariable

from ...errors import FmuError
from ...host import MODEL_EXCHANGE, BeyondTheSolver, Instance, Model, Result, StepError, simulate
from ...host.columns import by_column, is_continuous
from ...host.stepper import Solver
from ..options import Options
from ..reference.tables import Stimulus


@dataclass(frozen=True)
class Method:
    title: str = ""
    solver: Solver = "CVode"
    tolerance: float | None = None
    takes_internal_step: bool = False
    is_released: bool = False


AS_DECLARED = Method()
CVODE = Method("CVode")
EXACT = Method("CVode at its finest tolerance", tolerance=1e-11)
FMPY = Method("CVode as FMPy drives it", "FMPy")
# Many FMUs integrate with Euler's method in Co-Simulation, and FMPy can do so too.
EULER = Method("Euler", "Euler", takes_internal_step=True)
AS_RELEASED = Method("the coupling of version 0.1.0", is_released=True)
EULER_BY_ROWS = Method("Euler from row to row", "Euler")


def has_dynamics(model: Model, stimulus: Stimulus) -> bool:
    """Whether Model Exchange has states or events, so that its result depends on the solver."""
    description = model.description
    if MODEL_EXCHANGE not in model.interfaces:
        return False
    if description.numberOfContinuousStates or description.numberOfEventIndicators:
        return True
    inputs = by_column(model.variables("input"))
    if not all(is_continuous(inputs[name]) for name in stimulus.inputs):
        return True
    try:
        with model.instantiate(MODEL_EXCHANGE) as instance:
            instance.initialize(float(stimulus.time[0]), stimulus.parameters)
            return isinstance(instance, Instance) and instance.awaits_time_event
    except FmuError:
        return False  # the run itself will report the error


def run_rows(
    model: Model,
    interface: str,
    stimulus: Stimulus,
    options: Options,
    recorded: Sequence[ModelVariable] | None = None,
    method: Method = AS_DECLARED,
) -> Result:
    """A result with the stimulus's rows. Raises `StepError`, or else `BeyondTheSolver`."""
    # Rows that were only sampled from a table, as FMPy's are, carry the inputs of their own time.
    is_sampled = (
        bool(stimulus.remark) and stimulus.interpolate == "linear" and method == AS_DECLARED
    )
    try:
        return simulate(
            (method.is_released and model.as_released()) or model,
            stimulus.time,
            stimulus.inputs,
            stimulus.parameters,
            interface=interface,
            recorded=recorded,
            may_end=True,
            hold="ends" if is_sampled else stimulus.interpolate,
            ramps=None if is_sampled else stimulus.ramps,
            step=options.step or (model.internal_step if method.takes_internal_step else None),
            stop=options.stop,
            solver=method.solver,
            tolerance=method.tolerance or options.solver_tolerance,
        )
    except StepError as error:
        message = f"At {stimulus.place(error.row)}: {error}"
        if isinstance(error.__cause__, BeyondTheSolver):
            raise BeyondTheSolver(message) from error
        raise StepError(error.row, message) from error
