"""A drawing that belongs to no file format. Points are complex numbers, in millimetres."""

from typing import NamedTuple, TypeAlias


class Polyline(NamedTuple):
    layer: str
    points: tuple[complex, ...]  # a closed one does not repeat its first
    sweeps: tuple[float, ...] = ()  # radians turned on the way to each next point; none for straight sides
    closed: bool = False


class Circle(NamedTuple):
    layer: str
    centre: complex
    radius: float


class Text(NamedTuple):
    layer: str
    position: complex  # of the left end of the baseline
    text: str
    height: float


class LinearDimension(NamedTuple):
    start: complex
    end: complex
    line: complex  # a point of the dimension line
    angle: float  # degrees
    label: str  # every figure is spelled out, as a program that measures for itself may miss the view's scale
    scale: float = 1.0  # of the view
    text_at: complex | None = None  # for a figure too long to stand between the arrows


class RoundDimension(NamedTuple):
    centre: complex
    radius: float
    angle: float  # degrees
    reach: float  # from the centre to the figure
    label: str
    is_radius: bool = False  # or else a diameter


class AngularDimension(NamedTuple):
    """The angle anticlockwise from `start` to `end`."""

    vertex: complex
    start: complex
    end: complex
    label: str


Entity: TypeAlias = Polyline | Circle | Text | LinearDimension | RoundDimension | AngularDimension


class Drawing(NamedTuple):
    entities: tuple[Entity, ...]
    inch: bool = False
    text_height: float = 2.5
