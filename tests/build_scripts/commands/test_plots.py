"""What a picture shows. Matplotlib names each text of an SVG in a comment."""

import re

import pytest

from mediafmu import Block, InputError, Variable, run

Plant = Block(
    name="Plant",
    inputs=[Variable("p", "Pa", start=1e5), Variable("on", "1", start=False)],
    states=[Variable("T[1]", "K", start=290), Variable("idle", "J", start=1)],
    outputs=[Variable("T[2]", "K"), Variable("dp", "Pa")],
    equations=lambda **x: {
        "der_T[1]": x["on"],
        "der_idle": 0,
        "T[2]": x["T[1]"] + 1,
        "dp": 9 * x["on"],
    },
)
NAMES = {"p", "on", "T[1]", "T[2]", "idle", "dp"}


@pytest.fixture(scope="module")
def done():
    return run(Plant, {"time": [0, 1, 3, 4], "p": [1e5, 99e3, 98e3, 1e5], "on": [0, 0, 1, 0]})


def drawn(done, path, *show):
    done.plot(path / "plot.svg", show)
    return NAMES & set(re.findall(r"<!-- (\S+) -->", (path / "plot.svg").read_text("utf-8")))


def test_a_constant_and_the_weathers_pressure_are_left_out(done, tmp_path):
    assert drawn(done, tmp_path) == NAMES - {"p", "idle"}


def test_show_takes_names_and_wildcards(done, tmp_path):
    assert drawn(done, tmp_path, "T[1]", "*p") == {"T[1]", "p", "dp"}
    assert drawn(done, tmp_path, "T[?]", "idle") == {"T[1]", "T[2]", "idle"}
    with pytest.raises(InputError, match=r"--show idel matches no number .* Did you mean idle"):
        drawn(done, tmp_path, "idel")


def test_a_boolean_is_a_band_over_the_time_that_it_was_true(done, tmp_path):
    from matplotlib.image import imread

    done.plot(tmp_path / "plot.png", "on")
    picture = imread(tmp_path / "plot.png")
    row = picture[(picture[..., 0] - picture[..., 2] > 0.5).sum(axis=1).argmax()]
    (band,), (strip,) = (row[:, 0] - row[:, 2] > 0.5).nonzero(), (row[:, 2] > row[:, 0]).nonzero()
    shares = (band[[0, -1]] - strip[0]) / (strip[-1] - strip[0])
    assert shares == pytest.approx([1 / 4, 3 / 4], abs=0.01)
