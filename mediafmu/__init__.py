"""All that a user calls, under one name. The fluids are in the package `media`.

A name is loaded when it is first used, so that declaring a block needs only the standard library.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from build_scripts.check import check
    from build_scripts.commands.build import build
    from build_scripts.commands.evaluate import evaluate
    from build_scripts.commands.run import run
    from build_scripts.commands.simulation import Simulation
    from build_scripts.commands.sweep import sweep
    from build_scripts.errors import FmuError, InputError, MediaFmuError
    from build_scripts.resolve.data_sheets import read_data_sheet
    from build_scripts.resolve.tables import table
    from build_scripts.testing import assert_matches_reference
    from fmus import Block, BlockError, Inlet, Outlet, System, Variable, pass_through
    from fmus.catalogue import blocks, component, liquid_blocks
    from media import StateError, StateWarning

    __version__: str

__all__ = [
    "Block",
    "BlockError",
    "FmuError",
    "Inlet",
    "InputError",
    "MediaFmuError",
    "Outlet",
    "Simulation",
    "StateError",
    "StateWarning",
    "System",
    "Variable",
    "assert_matches_reference",
    "blocks",
    "build",
    "check",
    "component",
    "evaluate",
    "liquid_blocks",
    "pass_through",
    "read_data_sheet",
    "run",
    "sweep",
    "table",
]

_HOMES = {
    "build_scripts.commands.build": ("build",),
    "build_scripts.check": ("check",),
    "build_scripts.errors": ("FmuError", "InputError", "MediaFmuError"),
    "build_scripts.commands.evaluate": ("evaluate",),
    "build_scripts.resolve.data_sheets": ("read_data_sheet",),
    "build_scripts.commands.run": ("run",),
    "build_scripts.commands.simulation": ("Simulation",),
    "build_scripts.commands.sweep": ("sweep",),
    "build_scripts.resolve.tables": ("table",),
    "build_scripts.testing": ("assert_matches_reference",),
    "fmus": ("Block", "BlockError", "Inlet", "Outlet", "System", "Variable", "pass_through"),
    "fmus.catalogue": ("blocks", "component", "liquid_blocks"),
    "media": ("StateError", "StateWarning"),
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        from importlib.metadata import version

        return version("mediafmu")
    for module, names in _HOMES.items():
        if name in names:
            # Unlike importlib, this finds a Python archive's own copy of the module.
            return getattr(__import__(module, fromlist=[name]), name)
    raise AttributeError(f"module 'mediafmu' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
