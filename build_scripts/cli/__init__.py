"""The command line. Each command is a thin layer over a Python function.

Commands import their machinery only when they run, so that `eval` and `--help` start quickly.
"""

import io
import os
import sys
from typing import Annotated

import typer

from ..errors import MediaFmuError
from ..support.terminal import tell
from .build import build_command
from .check import check_command
from .evaluate import eval_command
from .listing import list_command
from .run import run_command

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
app.command("list")(list_command)
app.command("eval")(eval_command)
app.command("build")(build_command)
app.command("run")(run_command)
app.command("check")(check_command)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"mediafmu {version('mediafmu')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_print_version, is_eager=True),
    ] = False,
) -> None:
    """The fluid models of the Modelica Buildings Library, as FMUs."""


def main() -> None:
    # NumPy's linear algebra is never used, and starting its threads costs time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    try:
        app(prog_name="mediafmu")
    except MediaFmuError as error:
        tell(str(error), "error")
        sys.exit(error.exit_status)
