"""The air handler serves a zone that is written in Modelica, and exported by OpenModelica.

    python examples/air_handler/modelica_zone.py weather.epw

It needs OpenModelica's `omc` on the path. The same room, made of our own block, is run beside it.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from plant import AirHandler

import mediafmu
from build_scripts.targets.modelica.omc import export_fmu

MODEL = Path(__file__).parents[1] / "modelica" / "ThermalZone.mo"
ROOM = {"V": 300, "mSenFac": 10, "UA": 90}
GAINS = 2000  # W


def serving(room, settings, *, supply, back, T_out, T, X):
    """The air handler with another room, which has these names for its ports and variables."""

    def stays(name):
        return name.partition(".")[0] not in ("room", "office", "meters")

    return mediafmu.System(
        name="Served",
        parts={name: part for name, part in AirHandler.parts.items() if stays(name)}
        | {"room": room, "sensor": "Air_pTX"},
        settings={name: value for name, value in AirHandler.settings.items() if stays(name)}
        | {f"room.{name}": value for name, value in (ROOM | settings).items()},
        connections=[
            *(pair for pair in AirHandler.connections if all(map(stays, pair))),
            ("humidifier.outlet", supply),
            (back, "recovery.inlet2"),
            ("T", T_out),
            ("p", "sensor.p"),
            (T, "sensor.T"),
            (X, "sensor.X"),
            (T, "controls.T_room"),
            ("sensor.phi", "controls.phi_room"),
            (T, "T_room"),
        ],
    )


def with_zone(fmu):
    ports = {"supply": "room.fluPor[1]", "back": "room.fluPor[2]"}
    return serving(fmu, {"Q_gains": GAINS}, **ports, T_out="room.TOut", T="room.TAir", X="room.X_w")


def with_our_room():
    ports = {"supply": "room.inlet", "back": "room.outlet"}
    settings = {"Q_flow": GAINS, "mWat_flow": 0}
    return serving("Air_volume", settings, **ports, T_out="room.T_amb", T="room.T", X="room.X")


if __name__ == "__main__":
    weather = sys.argv[1]
    with TemporaryDirectory() as folder:
        coupled = mediafmu.run(with_zone(export_fmu(MODEL, Path(folder))), weather, notify=print)
    fused = mediafmu.run(with_our_room(), weather, tolerance=1e-9)
    theirs, ours = (done.result.outputs["T_room"] for done in (coupled, fused))
    print(f"The zone goes from {theirs.min() - 273.15:.2f} to {theirs.max() - 273.15:.2f} °C.")
    print(f"Largest difference from our own room: {abs(theirs - ours).max():.1e} K")
