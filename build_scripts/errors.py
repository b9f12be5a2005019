"""The two ways a command can fail, each with its exit status."""

import difflib
from collections.abc import Iterable


class MediaFmuError(Exception):
    """A failure that the command line reports as one message, without a traceback."""

    exit_status = 1


class InputError(MediaFmuError, ValueError):
    """Bad usage or a bad input file."""

    exit_status = 2


class FmuError(MediaFmuError):
    """An FMU could not be built, loaded or stepped."""


def unknown_name(name: str, known: Iterable[str]) -> InputError:
    """The error for a name that is none of an FMU's inputs and parameters."""
    names = list(known)
    if len(names) > 24:
        names = difflib.get_close_matches(name, names, n=5, cutoff=0.0)
        return InputError(f"{name!r} is no input or parameter. The closest are {', '.join(names)}.")
    return InputError(f"{name!r} is no input or parameter. They are: {', '.join(names) or 'none'}.")
