"""The one place that drives FMUs: Co-Simulation and Model Exchange, FMI 1 to 3.

A `Model` describes variables, and makes a `Stepper` that can be set, stepped and read. `Archive`
and `Instance` are those two for an FMU. `replay` takes any stepper through a table of inputs.
"""

from .archive import Archive, open_archive
from .fmi.equations import Equations, Update
from .fmi.instance import Instance
from .fmi.model_exchange import ModelExchange
from .model import CO_SIMULATION, INTERFACE_TITLES, MODEL_EXCHANGE, Model
from .simulation import Player, Result, StepError, replay, simulate
from .stepper import BeyondTheSolver, Discarded, Ended, Experiment, OffStep, Signals, Stepper

__all__ = [
    "CO_SIMULATION",
    "INTERFACE_TITLES",
    "MODEL_EXCHANGE",
    "Archive",
    "BeyondTheSolver",
    "Discarded",
    "Ended",
    "Equations",
    "Experiment",
    "Instance",
    "Model",
    "ModelExchange",
    "OffStep",
    "Player",
    "Result",
    "Signals",
    "StepError",
    "Stepper",
    "Update",
    "open_archive",
    "replay",
    "simulate",
]
