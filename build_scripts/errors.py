"""The two ways a command can fail, each with its exit status."""


class MediaFmuError(Exception):
    """A failure that the command line reports as one message, without a traceback."""

    exit_status = 1


class InputError(MediaFmuError, ValueError):
    """Bad usage or a bad input file."""

    exit_status = 2


class FmuError(MediaFmuError):
    """An FMU could not be built, loaded or stepped."""
