"""A block or a system together with the user's code behind it, which errors then point to."""

import inspect
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from fmus import Block, BlockError
from fmus.launcher import MODEL_MODULE
from media import StateError

from ..errors import InputError, MediaFmuError, UntraceableError
from ..support.phrases import listed

if TYPE_CHECKING:
    from ..systems.wiring import Wiring
    from .tracing.trace import Trace

_OWN_PACKAGES = ("media", "fmus", "mediafmu", "pythonfmu", MODEL_MODULE)


@dataclass(eq=False)
class Declaration:
    """A block, and how a Python archive gets it again."""

    block: Block
    statements: list[str]
    """Python code that leaves the block in the variable `block`. If empty, compile it."""

    user_code: "UserCode | None" = None
    wiring: "Wiring | None" = None
    """If the block was fused from a system: its parts, each with a declaration of its own."""

    parts: list["Declaration"] = field(default_factory=list)
    """Those declarations, each once."""

    felt: list[str] = field(default_factory=list)
    """The outputs that feed the memory of another FMU, so that their jumps must be events."""

    @cached_property
    def trace(self) -> "Trace":
        from .tracing.trace import Trace

        with self.blaming_the_line():
            return Trace(self.block, is_joined=self.wiring is not None)

    def why_not_python(self) -> str:
        """Why it cannot be a Python FMU, or nothing if it can."""
        if not self.statements:
            return (
                "which holds the file of one block. Build the kind fmi2 or fmi3, or name a block "
                "as FILE.py:NAME"
            )
        if names := [v.name for v in self.block.unknowns]:
            return f"which cannot solve for {listed(names)}. Build the kind fmi2 or fmi3"
        table = self.block.table
        booleans = [x.name for x in table.with_causality("input", "output") if x.is_boolean]
        if names := [*self.trace.renewals, *booleans]:
            return (
                "which has no events and no Boolean inputs or outputs, as "
                f"{listed(dict.fromkeys(names))} would need. Build the kind fmi2 or fmi3"
            )
        return ""

    def place(self) -> str:
        code = getattr(inspect.unwrap(self.block.equations), "__code__", None)
        if self.user_code and code and self.user_code.holds(code.co_filename):
            return f"{self.user_code.shown(code.co_filename)}, line {code.co_firstlineno}"
        return str(self.user_code.file) if self.user_code else self.block.name

    def blaming_the_line(self) -> AbstractContextManager[None]:
        return blaming(self.user_code, self.place)


@contextmanager
def blaming(user_code: "UserCode | None", place: Callable[[], str]) -> Iterator[None]:
    """Turn what a user's equations raise into a message that names their line."""
    try:
        yield
    except MediaFmuError:
        raise
    except (Exception, SystemExit) as error:
        if user_code:
            raise user_code.blame(error, place()) from error
        if isinstance(error, BlockError | StateError | UntraceableError):
            raise InputError(f"{place()}: {error}") from error
        raise


@dataclass
class UserCode:
    """A user's file, and the modules beside it that it imports."""

    file: Path
    files: dict[str, bytes] = field(default_factory=dict)
    foreign_imports: dict[str, str] = field(default_factory=dict)
    """Each imported package that an archive would lack, and the line that imports it."""

    @property
    def module(self) -> str:
        stem = self.file.stem
        return stem if stem.isidentifier() and not _is_taken(stem) else "user_block"

    def read(self, path: str) -> bytes | None:
        top = path.removesuffix(".py").partition("/")[0]
        file = self.file if path == f"{self.module}.py" else self.file.parent / path
        if not _is_taken(top) and path not in self.files and file.is_file():
            self.files[path] = file.read_bytes()
        is_package = (self.file.parent / top / "__init__.py").is_file()
        if path == f"{top}.py" and not (path in self.files or is_package or _is_taken(top)):
            self.foreign_imports.setdefault(top, self._line(traceback.extract_stack()) or "")
        return self.files.get(path)

    def holds(self, filename: str) -> bool:
        return any(Path(filename) == self.file.parent / path for path in self.files)

    def shown(self, filename: str | None) -> str:
        """The file behind a module, whose name differs if the file's cannot be imported."""
        return str(
            self.file if Path(filename or "") == self.file.with_stem(self.module) else filename
        )

    def blame(self, error: BaseException, fallback: str) -> InputError:
        if isinstance(error, SyntaxError):
            return InputError(f"{self.shown(error.filename)}, line {error.lineno}: {error.msg}.")
        place = self._line(traceback.extract_tb(error.__traceback__))
        if place is None and isinstance(error, KeyError):
            return InputError(f"{fallback}: the equations do not return the output {error}.")
        is_ours = type(error).__module__.partition(".")[0] in ("media", "fmus", "build_scripts")
        cause = str(error) if is_ours else f"{type(error).__name__}: {error}"
        return InputError(f"{place or fallback}: {cause.rstrip('.')}.")

    def _line(self, stack: traceback.StackSummary) -> str | None:
        for frame in reversed(stack):
            if self.holds(frame.filename):
                path = Path(frame.filename).relative_to(self.file.parent).as_posix()
                code = (
                    self.files[path].decode(errors="replace").splitlines()[(frame.lineno or 1) - 1]
                )
                return f"{self.shown(frame.filename)}, line {frame.lineno}, `{code.strip()}`"
        return None


def _is_taken(top_level_name: str) -> bool:
    return top_level_name in sys.stdlib_module_names or top_level_name in _OWN_PACKAGES
