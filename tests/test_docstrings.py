"""Every name of the API reference has a docstring, and each physical result its unit."""

import inspect
import re
from functools import cached_property
from importlib import import_module

import pytest

import media
from build_scripts.check.report.forms import Report
from build_scripts.commands.evaluate import Evaluation
from build_scripts.commands.run import Run
from build_scripts.host import Result
from build_scripts.targets.exporting import Built
from fmus.catalogue import FLUIDS, medium_class
from media.limits import check_range
from media.ops import Real

MODULES = ("mediafmu", "media", "media.psychrometrics", "media.ops", "media.components")
ALSO = (Built, Evaluation, Report, Result, Run, check_range, type(media.propylene_glycol))
UNIT = re.compile(r"\bin (K|°C|Pa|bar|W|J|kg|m2?/s|s2/m2|1/)|from 0 to 1|(no|own) unit|^Whether")


def public_names():
    """Functions, classes, and their methods and properties, each with its docstring."""
    modules = map(import_module, MODULES)
    named = {f"{m.__name__}.{name}": getattr(m, name) for m in modules for name in m.__all__}
    named |= {f"{value.__module__}.{value.__name__}": value for value in ALSO}
    for path, value in named.items():
        if inspect.isfunction(value) or inspect.ismodule(value):
            yield path, value, value.__doc__
        elif inspect.isclass(value):
            # A dataclass with no docstring is given its signature as one.
            yield path, value, (value.__doc__ or "").partition(f"{value.__name__}(")[0]
            yield from members_of(path, value)


def members_of(path, cls):
    for name, member in inspect.getmembers(cls):
        is_property = isinstance(member, property | cached_property)
        if not name.startswith("_") and (is_property or inspect.isroutine(member)):
            inherited = (getattr(base, name).__doc__ for base in cls.__mro__ if name in vars(base))
            function = getattr(member, "fget", None) or getattr(member, "func", member)
            yield f"{path}.{name}", function, next(filter(None, inherited), None)


def test_every_public_name_has_a_docstring():
    names = list(public_names())
    assert len(names) > 900
    assert [path for path, _, docstring in names if not docstring] == []


def test_every_physical_result_has_its_unit():
    results = {
        path: docstring
        for path, value, docstring in public_names()
        if path.startswith("media.")
        and not path.startswith("media.ops")
        and inspect.isfunction(value)
        and value.__annotations__.get("return") is Real
    }
    assert len(results) > 600
    assert [path for path, docstring in results.items() if not UNIT.search(docstring)] == []


@pytest.mark.parametrize("fluid", FLUIDS)
def test_a_docstring_has_the_unit_that_the_fmu_declares(fluid):
    cls = medium_class(fluid)
    for quantity, method in cls.quantities.items():
        if quantity.unit != "1" and not method.startswith("_"):
            assert f"in {quantity.unit}" in inspect.getdoc(getattr(cls, method)), method
