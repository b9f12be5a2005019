"""What a program may rely on: the offered names with their arguments, and the command's flags.

To pin a release, run this file with the release's checkout as PYTHONPATH, and keep in `surfaces`
the lines that no earlier release has.
"""

import dataclasses
import importlib.util
import inspect
from pathlib import Path

PACKAGES = ("media", "fmus", "build_scripts", "mediafmu")
NAMED_BY_THE_DOCS = (
    "build_scripts.build", "build_scripts.errors", "build_scripts.evaluate", "build_scripts.kinds",
    "build_scripts.run", "build_scripts.testing", "fmus.block", "fmus.catalogue", "fmus.launcher",
    "fmus.slave", "fmus.slave.method", "media.as_published", "media.limits", "media.ops",
    "media.quantities",
)  # fmt: skip


def offered_modules():
    names = set(NAMED_BY_THE_DOCS)
    for package in PACKAGES:
        if importlib.util.find_spec(package):
            folder = Path(importlib.import_module(package).__file__).parent
            inits = (path.parent.relative_to(folder.parent) for path in folder.rglob("__init__.py"))
            names |= {".".join(path.parts) for path in inits}
    for name in sorted(names):
        try:
            yield importlib.import_module(name)
        except ModuleNotFoundError:
            continue  # a later release added it


def arguments_of(function):
    """Such as `a b= *c`: `=` marks a default, and `*` alone the start of the keywords."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return []
    words = []
    for p in parameters:
        if p.kind is p.KEYWORD_ONLY and not any(word.startswith("*") for word in words):
            words.append("*")
        stars = {p.VAR_POSITIONAL: "*", p.VAR_KEYWORD: "**"}.get(p.kind, "")
        words.append(stars + p.name + ("" if p.default is p.empty else "="))
    return words


def is_ours(value):
    return str(getattr(value, "__module__", "")).partition(".")[0] in PACKAGES


def members_of(cls, offered):
    """Without those that it inherits from another offered class."""
    inherited = {name for base in cls.__mro__[1:] if base in offered for name in dir(base)}
    names = {name for base in cls.__mro__ if is_ours(base) for name in vars(base)} - inherited
    return sorted(name for name in names | fields_of(cls) if not name.startswith("_"))


def fields_of(cls):
    return {f.name for f in dataclasses.fields(cls)} if dataclasses.is_dataclass(cls) else set()


def names_of(module):
    """Its constants, what it defines, and what it exports."""
    for name in sorted(name for name in dir(module) if not name.startswith("_")):
        value = getattr(module, name)
        is_constant = name.isupper() and name != "TYPE_CHECKING"
        is_own = getattr(value, "__module__", None) == module.__name__
        if is_constant or is_own or name in getattr(module, "__all__", ()):
            yield f"{module.__name__}:{name}", value


def flags():
    from typer.main import get_command

    from build_scripts.cli import app

    for name, command in get_command(app).commands.items():
        options = (flag for p in command.params for flag in p.opts if flag.startswith("-"))
        yield f"mediafmu {name}", sorted(options)


def lines():
    named = {path: value for module in offered_modules() for path, value in names_of(module)}
    classes = [value for value in named.values() if inspect.isclass(value) and is_ours(value)]
    listed = []
    for path, value in named.items():
        is_class = inspect.isclass(value) and is_ours(value)
        yield " ".join(
            [path, *(arguments_of(value) if is_class or inspect.isfunction(value) else [])]
        )
        if is_class and value not in listed:
            listed.append(value)
            for member in members_of(value, classes):
                method = getattr(value, member, None)
                arguments = arguments_of(method) if inspect.isroutine(method) else []
                yield " ".join([f"{path}.{member}", *arguments])
    for command, options in flags():
        yield " ".join([command, *options])


if __name__ == "__main__":
    print(*lines(), sep="\n")
