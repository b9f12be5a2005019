"""`mediafmu check`: regression tests for any FMU."""

from .checking import check
from .findings import Finding, FmuCheck, Mismatch
from .report import Report

__all__ = ["Finding", "FmuCheck", "Mismatch", "Report", "check"]
