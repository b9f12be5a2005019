"""A program that was written against a release keeps working."""

import importlib
import runpy
from pathlib import Path

import pytest

HERE = Path(__file__).parent
surface = runpy.run_path(HERE / "surface.py")
PINS = {path.stem: path.read_text("utf-8").splitlines() for path in HERE.glob("surfaces/*.txt")}


def lost_arguments(old, new):
    """What a call that fitted `old` would now get wrong."""

    def positional(words):
        end = next((i for i, word in enumerate(words) if word.startswith("*")), len(words))
        return [word.rstrip("=") for word in words[:end]]

    takes_any = any(word.startswith("**") for word in new)
    lost = [
        word
        for word in old
        if not word.startswith("*") and word not in new and f"{word}=" not in new
        if not (takes_any and word.rstrip("=") not in positional(old))
    ]
    lost += ["**" for word in old if word.startswith("**") and not takes_any]
    if positional(new)[: len(positional(old))] != positional(old):
        lost.append("the order")
    return lost + [word for word in new if word[0] != "*" and word[-1] != "=" and word not in old]


def breaks(line):
    path, *arguments = line.split()
    if path == "mediafmu":
        return sorted(set(arguments[1:]) - set(dict(surface["flags"]())[f"{path} {arguments[0]}"]))
    module, _, names = path.partition(":")
    found = importlib.import_module(module)
    for name in names.split("."):
        if not hasattr(found, name):
            return [] if name in surface["fields_of"](found) else ["the name"]
        found = getattr(found, name)
    return lost_arguments(arguments, surface["arguments_of"](found)) if arguments else []


@pytest.mark.parametrize("release", sorted(PINS))
def test_every_offered_name_argument_and_flag_is_kept(release):
    assert len(PINS[release]) > 300
    assert {line: lost for line in PINS[release] if (lost := breaks(line))} == {}


@pytest.mark.parametrize(
    ("line", "lost"),
    [
        ("media.ops:nothing", ["the name"]),
        ("media:Air.nothing self", ["the name"]),
        ("media.ops:maximum b a", ["the order"]),
        ("media.ops:maximum a", ["b"]),
        ("media.ops:maximum a b=", ["b=", "b"]),
        ("media.ops:maximum a b * c=", ["c="]),
        ("mediafmu run --nothing -o", ["--nothing"]),
    ],
)
def test_the_pin_notices_a_break(line, lost):
    assert breaks(line) == lost
