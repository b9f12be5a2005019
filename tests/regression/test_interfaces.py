"""Models that use a block rely on its variables, so interfaces.txt pins them.

pytest --update-fmu-references pins what was added. It never accepts a removal or a change:
give a new variable of a released block its `added_in`, and no other moves.
"""

import textwrap
from pathlib import Path

import pytest

from build_scripts import testing
from fmus.block import is_switch
from fmus.catalogue import blocks

PINS = Path(__file__).parent / "interfaces.txt"
LEGEND = "# Each variable is name:value reference[unit], and Real unless it says Boolean.\n"


def as_text(catalogue):
    paragraphs = [LEGEND]
    for name, block in catalogue.items():
        lines = [name]
        for causality in ("inputs", "parameters", "outputs"):
            words = [
                f"{v.name}:{block.value_references[v.name]}[{v.unit}]{'Boolean' * is_switch(v)}"
                for v in getattr(block, f"all_{causality}")
            ]
            indent = f"  {causality:<11}"
            lines += [
                indent + line for line in textwrap.wrap(" ".join(words), 87, break_on_hyphens=False)
            ]
        paragraphs.append("\n".join(lines) + "\n")
    return "\n".join(paragraphs)


def promises(text):
    found = set()
    for paragraph in text.split("\n\n")[1:]:
        block, *lines = paragraph.splitlines()
        for causality, *words in map(str.split, lines):
            found |= {f"{block} {causality} {word}" for word in words}
    return found


def require_pinned(current, path, may_add):
    pinned, now = promises(path.read_text("utf-8")), promises(current)
    assert not pinned - now, f"Removed or changed: {sorted(pinned - now)}"
    if may_add and now != pinned:
        path.write_text(current, "utf-8")
    else:
        assert now == pinned, f"New; pin with {testing.UPDATE_OPTION}: {sorted(now - pinned)}"


@pytest.mark.parametrize("as_published", [False, True])
def test_every_block_keeps_its_interface(as_published):
    require_pinned(
        as_text(blocks(as_published)), PINS, testing.updates_references and not as_published
    )


@pytest.mark.parametrize(
    ("before", "may_add", "words"),
    [
        ("T:1001[degC]", True, "Removed or changed"),
        ("T:1002[K]", True, "Removed or changed"),
        ("T:1001[K] gone:1003[K]", True, "Removed or changed"),
        ("", False, "New"),
    ],
)
def test_the_pin_notices_a_difference(tmp_path, before, may_add, words):
    current = as_text(blocks())
    (path := tmp_path / "pins.txt").write_text(current.replace("T:1001[K]", before, 1), "utf-8")
    with pytest.raises(AssertionError, match=words):
        require_pinned(current, path, may_add)
