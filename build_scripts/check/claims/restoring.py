"""Exercises reset, and getting, setting and serializing the state."""

from contextlib import suppress

from fmpy.model_description import ModelVariable

from ...errors import FmuError
from ...host import Archive, Instance, Player
from ...host.columns import REAL_TYPES, Columns, by_column, constant_column, is_missing, limits_of
from ..findings import Status
from ..options import Options
from ..reference.tables import Stimulus, shown

_MOST_ROWS = 32
_NUDGE = 1e-6


def check_reset(
    archive: Archive, interface: str, stimulus: Stimulus, options: Options
) -> tuple[Status, str]:
    """A reset has to restore inputs and parameters too, so the run before it changes them."""
    bare = Stimulus(stimulus.time, {}, {})
    with Instance(archive, interface) as instance:
        new = _played(instance, bare, options)
    parameters = by_column(v for v in archive.parameters if v.type in REAL_TYPES)
    nudged = {name: _nudged(v, new[name][0]) for name, v in parameters.items()}
    nudged = {n: x for n, x in nudged.items() if parameters[n].causality == "parameter"}
    for values in (nudged, {}):  # the FMU may refuse other values than its own
        with Instance(archive, interface) as instance:
            try:
                _played(instance, Stimulus(stimulus.time, stimulus.inputs, values), options)
            except FmuError:
                if values:
                    continue
                raise
            with suppress(FmuError):  # one that has stopped by itself may refuse
                instance.terminate()
            instance.reset()
            _require_same(new, _played(instance, bare, options), "a reset")
            break
    return "passed", "A reset instance equals a new one."


def check_roll_back(
    archive: Archive, interface: str, stimulus: Stimulus, options: Options
) -> tuple[Status, str]:
    count = min(len(stimulus.time), _MOST_ROWS)
    serializes = archive.interfaces[interface].canSerializeFMUstate
    with Instance(archive, interface) as instance:
        player, middle = _started(instance, stimulus, options), (count + 1) // 2
        instance.allow_roll_back()
        player.play(1, middle, may_end=True)
        if player.result.ended_at is not None:
            return "skipped", "The FMU ends the run before there is anything to repeat."
        saved = {"saved": instance.save()}
        if serializes:
            saved["deserialized"] = instance.save("bytes")

        def onward() -> Columns:
            player.result.ended_at, outputs = None, player.result.outputs
            signals = instance.signals(_watched(archive))
            variables = by_column(_watched(archive))
            for name, value in zip(signals.names, signals.get(), strict=True):
                outputs[name] = constant_column(variables[name], value, count)
            player.play(middle, count, may_end=True)
            return {name: column[middle - 1 :] for name, column in outputs.items()}

        first = onward()
        for adjective, one in saved.items():
            instance.restore(one)
            _require_same(first, onward(), f"setting a {adjective} state")
    return "passed", f"A saved{' or serialized' if serializes else ''} state repeats the run."


def _watched(archive: Archive) -> list[ModelVariable]:
    public = [*archive.variables("input"), *archive.parameters, *archive.variables("output")]
    return list(dict.fromkeys([*public, *archive.states]))


def _started(instance: Instance, stimulus: Stimulus, options: Options) -> Player:
    rows = stimulus.rows(slice(_MOST_ROWS))
    player = Player(
        instance, rows.time, rows.inputs, _watched(instance.archive), stimulus.interpolate
    )
    player.start(rows.parameters, stimulus.experiment(options.step))
    return player


def _played(instance: Instance, stimulus: Stimulus, options: Options) -> Columns:
    player = _started(instance, stimulus, options)
    player.play(1, len(player.result.time), may_end=True)
    return player.result.outputs


def _nudged(variable: ModelVariable, value: float) -> float:
    nudged = value + _NUDGE * (abs(value) or 1.0)
    return nudged if nudged <= limits_of(variable)[1] else value


def _require_same(expected: Columns, actual: Columns, occasion: str) -> None:
    """The same binary on the same path has to give the same bits."""
    differences = []
    for name, wanted in expected.items():
        differs = (wanted != actual[name]) & ~(is_missing(wanted) & is_missing(actual[name]))
        if differs.any():
            differences.append((int(differs.argmax()), name))
    if differences:
        row, name = min(differences, key=lambda difference: difference[0])
        later = f" and {row} more steps" if row else ""
        got, before = shown(actual[name][row]), shown(expected[name][row])
        raise FmuError(f"After {occasion}{later}, {name} is {got}, not {before}.")
