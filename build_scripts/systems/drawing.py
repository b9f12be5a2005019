"""Draws a system as SVG: its parts from top to bottom, signals on the left, fluid on the right.

Each end of a connection has a line of its own in its box, and each connection a lane beside the
boxes. So no text is ever covered, however many parts there are. All that meets at a point shares a
lane, and has a dot on it.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, tostring

from ..support.xml import add
from .networks.groups import groups
from .wiring import Connection, Wiring

_LETTER, _LINE, _HEAD, _GAP, _LANE, _MARGIN = 7.4, 20, 30, 46, 14, 12
_COLOURS = {True: "#1769aa", False: "#a85a00"}  # by whether it is fluid


@dataclass
class _Box:
    name: str
    title: str
    lines: dict[bool, list[str]] = field(default_factory=lambda: {True: [], False: []})
    """The ports and the variables that are connected at its sides."""

    top: float = 0.0

    @property
    def bottom(self) -> float:
        return self.top + _HEAD + _LINE * max(map(len, self.lines.values()))

    @property
    def width(self) -> float:
        sides = sum(_width(names) for names in self.lines.values())
        return max(_width([f"{self.name}  {self.title}"]), sides + 20) + 24

    def height_of(self, name: str, is_fluid: bool) -> float:
        return self.top + _HEAD + _LINE * (self.lines[is_fluid].index(name) + 0.3)


def draw(wiring: Wiring) -> str:
    fluid = [(source, target) for source, target, is_fluid in wiring.connections if is_fluid]
    points = {end: names for names in groups(fluid) for end in names}
    # In a network the parts with ports come last, in the order of their connections.
    along = [_split(end)[0] for pair in fluid for end in pair if "." in end]
    along = list(dict.fromkeys(along)) if any(len(x) > 2 for x in points.values()) else []
    order = [*(name for name in wiring.children if name not in along), *along]
    boxes = {name: _Box(name, wiring.children[name].name) for name in order}
    below = dict(zip(boxes, list(boxes)[1:], strict=False))
    straight: dict[str, Connection] = {}
    beside = []
    for connection in wiring.connections:
        source, target = (_split(end)[0] for end in connection[:2])
        is_pair = connection.is_fluid and len(points[connection.source]) == 2
        if is_pair and below.get(source) == target and source not in straight:
            straight[source] = connection
            continue
        beside.append(connection)
        for part, name in map(_split, connection[:2]):
            if part and name not in (names := boxes[part].lines[connection.is_fluid]):
                names.append(name)
    bottom = _MARGIN - _GAP / 2
    for box in boxes.values():
        box.top = bottom + _GAP / 2
        bottom = box.bottom + _GAP / 2 * (box.name in straight)
    sides = {x: _Side(boxes, [c for c in beside if c.is_fluid == x], x) for x in (False, True)}
    left = _MARGIN + sides[False].width
    right = left + max(box.width for box in boxes.values())
    width, height = round(right + sides[True].width + _MARGIN), round(bottom + _MARGIN)

    svg = Element("svg", xmlns="http://www.w3.org/2000/svg", viewBox=f"0 0 {width} {height}")
    svg.attrib |= {"width": str(width), "role": "img", "fill": "#1c2430"}
    svg.set("style", "max-width: 100%; font-family: monospace; font-size: 12px")
    add(svg, "title").text = f"The parts and connections of {wiring.name}"
    for box in boxes.values():
        _draw_box(svg, box, left, right)
    for part, (source, target, _) in straight.items():
        x, top, end = (left + right) / 2, boxes[part].bottom, boxes[below[part]].top
        _arrow(svg, [(x, top), (x, end)], is_fluid=True)
        _text(svg, x + 10, top + 15, _split(source)[1])
        _text(svg, x + 10, end - 7, _split(target)[1])
    sides[False].draw(svg, left, -1)
    sides[True].draw(svg, right, 1)
    return tostring(svg, "unicode")


class _Side:
    """The connections on one side of the boxes. Those that share an end share a lane."""

    def __init__(
        self, boxes: dict[str, _Box], connections: list[Connection], is_fluid: bool
    ) -> None:
        def height(end: str) -> float:
            part, name = _split(end)
            return boxes[part].height_of(name, is_fluid)

        self.is_fluid = is_fluid
        inner = []
        self.own: dict[float, tuple[list[str], bool]] = {}
        """By height: the system's own names there, and whether they are inputs."""

        for source, target, _ in connections:
            if "." in source and "." in target:
                inner.append((height(source), height(target)))
            else:
                name, end = (target, source) if "." in source else (source, target)
                self.own.setdefault(height(end), ([], end == target))[0].append(name)
        self.inner = {ends[0]: ends[1:] for ends in groups(inner)}
        spans = {y: (min([y, *ends]), max([y, *ends])) for y, ends in self.inner.items()}
        self.lanes: dict[float, int] = {}
        for y, (low, high) in sorted(spans.items(), key=lambda item: item[1][1] - item[1][0]):
            busy = {n for x, n in self.lanes.items() if spans[x][0] <= high and low <= spans[x][1]}
            self.lanes[y] = min(set(range(len(busy) + 1)) - busy)
        self.reach = _LANE * (max(self.lanes.values(), default=-1) + 3)
        self.width = self.reach + _width(", ".join(names) + " " for names, _ in self.own.values())

    def draw(self, svg: Element, edge: float, outward: int) -> None:
        for start, ends in self.inner.items():
            x = edge + outward * _LANE * (self.lanes[start] + 1.5)
            is_point = self.is_fluid and len(ends) > 1
            for end in ends:
                way = [(edge, start), (x, start), (x, end), (edge, end)]
                _arrow(svg, way, self.is_fluid, has_head=not is_point)
            for y in (start, *ends) if is_point else ():
                add(svg, "circle", cx=f"{x:g}", cy=f"{y:g}", r=5, fill=_COLOURS[True])
        for y, (names, is_input) in self.own.items():
            points = [(edge, y), (edge + outward * self.reach, y)]
            _arrow(svg, points[::-1] if is_input else points, self.is_fluid)
            x = edge + outward * (self.reach + 5)
            _text(svg, x, y + 4, ", ".join(names), ends=outward < 0).set("font-weight", "bold")


def _draw_box(svg: Element, box: _Box, left: float, right: float) -> None:
    size = {"width": f"{right - left:g}", "height": f"{box.bottom - box.top:g}"}
    add(svg, "rect", x=f"{left:g}", y=box.top, rx=5, fill="#f1f4f8", stroke="#8793a3", **size)
    _text(svg, left + 10, box.top + 19, box.name).set("font-weight", "bold")
    _text(svg, right - 10, box.top + 19, box.title, ends=True).set("fill", "#5b6777")
    for is_fluid, names in box.lines.items():
        for name in names:
            x, y = right - 10 if is_fluid else left + 10, box.height_of(name, is_fluid) + 4
            _text(svg, x, y, name, ends=is_fluid).set("fill", _COLOURS[is_fluid])


def _arrow(
    svg: Element, points: list[tuple[float, float]], is_fluid: bool, has_head: bool = True
) -> None:
    *rest, tip = (complex(*point) for point in points)
    back = (rest[-1] - tip) / abs(rest[-1] - tip) * (10 if is_fluid else 8) * has_head
    line, head = (
        " ".join(f"{z.real:g},{z.imag:g}" for z in corners)
        for corners in (
            [*rest, tip + back],
            [tip, tip + back * (1 + 0.5j), tip + back * (1 - 0.5j)],
        )
    )
    stroke = {"stroke": _COLOURS[is_fluid], "stroke-width": 3 if is_fluid else 1.3}
    add(svg, "polyline", points=line, fill="none", **stroke)
    if has_head:
        add(svg, "polygon", points=head, fill=_COLOURS[is_fluid])


def _text(svg: Element, x: float, y: float, text: str, ends: bool = False) -> Element:
    element = add(svg, "text", x=f"{x:g}", y=f"{y:g}", **{"text-anchor": "end" if ends else None})
    element.text = text
    return element


def _split(end: str) -> tuple[str, str]:
    """The part, which is empty for a name of the system's own, and the rest."""
    part, dot, rest = end.partition(".")
    return (part, rest) if dot else ("", end)


def _width(texts: Iterable[str]) -> float:
    return _LETTER * max(map(len, texts), default=0)
