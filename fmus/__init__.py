"""What goes into an archive: block declarations, the Python slave and the C runtime."""

from media.quantities import Quantity as Variable

from .block import Block, BlockError

__all__ = ["Block", "BlockError", "Variable"]
