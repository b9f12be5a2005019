"""Loading and stepping any FMU, through FMPy."""

from .archive import Archive, open_archive
from .instance import Instance
from .simulation import Result, StepError, replay, simulate

__all__ = ["Archive", "Instance", "Result", "StepError", "open_archive", "replay", "simulate"]
