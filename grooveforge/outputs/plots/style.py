"""The look that all plots share, and their way to a file."""

import io
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import matplotlib
import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path as Outline

from grooveforge.errors import FileError
from grooveforge.geometry.arrays import Points, rows_to_points
from grooveforge.outputs.palette import INK
from grooveforge.parts.features import Feature
from grooveforge.units import Units

FORMATS = ("png", "svg", "pdf")
_DPI = 150
_UNDATED: dict[str, dict[str, None]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


def new_figure(width: float, height: float, title: str) -> Figure:
    figure = Figure(figsize=(width, height), layout="constrained")
    figure.suptitle(title if len(title) < 110 else title[:107] + "...", parse_math=False)
    return figure


def plan_axes(axes: Axes, reach: float, units: Units) -> None:
    edge = 1.06 * reach / units.size
    axes.set(xlim=(-edge, edge), ylim=(-edge, edge), aspect="equal")
    axes.set(xlabel=f"X ({units.symbol})", ylabel=f"Y ({units.symbol})")


def draw(axes: Axes, points: Points, size: float, **look: object) -> None:
    """`size` is the millimetres in one unit of the axes."""
    axes.plot(points.real / size, points.imag / size, **look)  # type: ignore[arg-type]


def fill(axes: Axes, shape: shapely.Geometry, size: float, colour: str, width: float = 1) -> None:
    polygons = [part for part in shapely.get_parts(shape) if part.area]
    if not polygons:
        return
    rings = shapely.get_rings(shapely.orient_polygons(np.array(polygons, object)))
    outline = Outline.make_compound_path(*(Outline(shapely.get_coordinates(r) / size, closed=True) for r in rings))
    axes.add_artist(PathPatch(outline, facecolor=colour, edgecolor=INK, linewidth=width))


def wall_rings(features: Iterable[Feature], reach: float) -> list[Points]:
    """Every wall as a closed polyline, fine enough for a picture of this size."""
    shapes = [feature.spine.shape(offset, reach / 4000) for feature in features for offset in feature.offsets]
    return [rows_to_points(shapely.get_coordinates(ring)) for ring in shapely.get_rings(np.array(shapes, object))]


def joined(lines: Iterable[Points]) -> Points:
    """Many polylines as one with gaps, which draws far faster."""
    return np.concatenate([np.append(line, complex(np.nan, np.nan)) for line in lines])


def file_format(path: Path, allowed: tuple[str, ...] = FORMATS) -> str:
    if (kind := path.suffix.lower().lstrip(".")) not in allowed:
        raise FileError(str(path), f"is not a kind of picture that can be written. End it in .{', .'.join(allowed)}.")
    return kind


@contextmanager
def any_script() -> Iterator[None]:
    """A name in a script that the font lacks is drawn as boxes, which needs no warning."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        yield


def figure_to_bytes(figure: Figure, kind: str = "png", dpi: float = _DPI) -> bytes:
    stream = io.BytesIO()
    with any_script(), matplotlib.rc_context({"svg.hashsalt": "grooveforge"}):
        figure.savefig(stream, format=kind, dpi=dpi, metadata=_UNDATED.get(kind))
    return stream.getvalue()
