"""The two ways a command can fail, each with its exit status."""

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
    from fmus.declare.names import did_you_mean

    names = list(known)
    hint = (
        did_you_mean(name, names)
        if len(names) > 24
        else f" They are: {', '.join(names) or 'none'}."
    )
    return InputError(f"{name!r} is no input or parameter.{hint}")


class UntraceableError(Exception):
    """The equations asked for the value of a symbol."""
