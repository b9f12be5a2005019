"""Pictures of a run. Only the modules within import Matplotlib."""

from pathlib import Path

from ..errors import InputError


def plot_format(path: Path) -> str:
    """The format that a picture's name asks for."""
    if (suffix := path.suffix.lower()) not in (".png", ".svg", ".pdf"):
        raise InputError(f"Cannot draw {path}: its name must end in .png, .svg or .pdf.")
    return suffix[1:]
