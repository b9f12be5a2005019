"""One FMU of a running system."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NoReturn

from ..errors import FmuError
from ..host import Ended, Experiment, Instance, OffStep, Signals
from ..host.columns import by_column
from ..systems.fmu_parts import FmuPart
from ..systems.gathering import FUSED
from ..systems.scales import SAME
from ..systems.wiring import Pin, Wiring


class Member:
    def __init__(self, path: str, part: FmuPart, instance: Instance) -> None:
        self.path, self.declared, self.instance = path, part, instance

    def enter(self, time: float, values: Mapping[str, Any], experiment: Experiment) -> None:
        """Begin to initialize. `values` has start values, in which arrays may be incomplete."""
        variables = self.declared.variables
        whole = by_column(variables[name] for name in values)
        starts = self.declared.settable if whole.keys() - values.keys() else {}
        given = {n: values[n] if n in values else starts[n].quantity.start for n in whole}
        with self.blamed(time):
            self.instance.enter_initialization(time, given, experiment)

    def signals(self, names: Sequence[str]) -> Signals:
        """In this very order, whatever their types. A name may be an element of an array."""
        variables = dict.fromkeys(self.declared.variables[name] for name in names)
        whole = self.instance.signals(list(variables))
        return whole if whole.names == list(names) else _Chosen(whole, names)

    def take_warnings(self) -> list[str]:
        """Stale outputs are no news yet: an input's source may still have to compute it."""
        log = self.instance.log
        news = [self.with_name(text) for text in log.warnings if text != log.stale_warning]
        log.warnings.clear()
        return news

    def with_name(self, message: str) -> str:
        """The fused blocks name their parts by themselves."""
        return message if self.path == FUSED else f"{self.path}: {message}"

    @contextmanager
    def blamed(self, time: float) -> Iterator[None]:
        try:
            yield
        except (FmuError, OffStep) as error:
            self.blame(error, time)

    def blame(self, error: FmuError | OffStep, time: float) -> NoReturn:
        """Raise it again, with the name of the part and the time."""
        name = f"{self.path} ({self.declared.title})"
        if isinstance(error, Ended):
            raise Ended(error.time, f"That was the part {name}.") from error
        if isinstance(error, OffStep):
            raise OffStep(f"The part {name}: {error}", error.time) from error
        who = "A block" if self.path == FUSED else f"The part {name}"
        raise type(error)(f"{who} fails at {time:.15g} s: {error}") from error


def title(pin: Pin) -> str:
    """The name that the user knows."""
    return pin.name if pin.part == FUSED else str(pin)


def converter(wiring: Wiring, target: Pin) -> Callable[[Any], Any] | None:
    """What makes a connected input's value of its source's, unless they are the same."""
    source, scale = wiring.links[target]
    types = [wiring.parts[pin.part].signals[pin.name].type for pin in (source, target)]

    def whole(value: float) -> int:
        if not float(value).is_integer():
            raise FmuError(
                f"{title(target)} is an integer, but {title(source)} gives it {value:.15g}. "
                'A table keeps to its rows with interpolate="hold".'
            )
        return int(value)

    if types == ["Real", "Boolean"]:
        return bool
    if types == ["Real", "Integer"]:
        return whole
    return None if scale == SAME else scale


class _Chosen(Signals):
    def __init__(self, whole: Signals, names: Sequence[str]) -> None:
        self.names, self._whole = list(names), whole
        self._places = [whole.names.index(name) for name in names]
        self._is_partial = len(set(names)) < len(whole.names)

    def get(self) -> list[Any]:
        values = self._whole.get()
        return [values[place] for place in self._places]

    def set(self, values: Sequence[Any]) -> None:
        row = self._whole.get() if self._is_partial else [None] * len(self._whole.names)
        for place, value in zip(self._places, values, strict=True):
            row[place] = value
        self._whole.set(row)
