"""What goes into an archive: block declarations, the Python slave and the C runtime."""

from media.quantities import Quantity as Variable

from .declare.block import Block, BlockError
from .declare.ports import Inlet, Outlet, pass_through
from .declare.system import System

__all__ = ["Block", "BlockError", "Inlet", "Outlet", "System", "Variable", "pass_through"]
