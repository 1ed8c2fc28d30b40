"""Closed paths in the plainest forms, which cutting services take: R12 DXF and SVG."""

import cmath
import math
from collections.abc import Iterator

from postprocessors.drawing import Circle, Drawing, Polyline
from postprocessors.program import MM_PER_INCH

_FLAT = 1e-5  # mm; an arc that bows less is a line, as its centre would be too far off to print


def _sides(path: Polyline) -> Iterator[tuple[complex, complex, float]]:
    for start, end, sweep in zip(path.points, (*path.points[1:], path.points[0]), path.sweeps, strict=True):
        yield start, end, sweep if abs(sweep * (end - start)) > 8 * _FLAT else 0.0


def paths_to_r12(drawing: Drawing) -> str:
    """Lines, arcs and circles. R12 has no units of its own, so a header variable and a comment name them."""
    unit, tags = MM_PER_INCH if drawing.inch else 1.0, list[tuple[int, object]]()

    def add(kind: str, layer: str, *points: complex, radius: float = 0.0) -> None:
        tags.extend([(0, kind), (8, layer)])
        for index, point in enumerate(points):
            tags.extend([(10 + index, point.real / unit), (20 + index, point.imag / unit), (30 + index, 0.0)])
        tags.extend([(40, radius / unit)] if radius else [])

    for path in drawing.entities:
        if isinstance(path, Circle):
            add("CIRCLE", path.layer, path.centre, radius=path.radius)
        for start, end, sweep in _sides(path) if isinstance(path, Polyline) else ():
            assert isinstance(path, Polyline)
            if not sweep:
                add("LINE", path.layer, start, end)
                continue
            centre = (start + end) / 2 + 0.5j * (end - start) / math.tan(sweep / 2)
            add("ARC", path.layer, centre, radius=abs(start - centre))
            ends = (start, end) if sweep > 0 else (end, start)
            tags += [
                (code, math.degrees(cmath.phase(at - centre)) % 360) for code, at in zip((50, 51), ends, strict=True)
            ]
    header = [(9, "$ACADVER"), (1, "AC1009"), (9, "$INSUNITS"), (70, 1 if drawing.inch else 4)]
    whole = [
        (999, f"Written by grooveforge, in {'inches' if drawing.inch else 'millimetres'}"),
        *((0, "SECTION"), (2, "HEADER"), *header, (0, "ENDSEC")),
        *((0, "SECTION"), (2, "ENTITIES"), *tags, (0, "ENDSEC"), (0, "EOF")),
    ]
    return "".join(f"{code:3}\n{f'{value:.10f}' if isinstance(value, float) else value}\n" for code, value in whole)


def paths_to_svg(drawing: Drawing) -> str:
    """Hairlines with no fill, on a page whose size is in real units."""
    unit, symbol = (MM_PER_INCH, "in") if drawing.inch else (1.0, "mm")
    lines, reach = [], 0.0

    def xy(point: complex) -> str:
        return f"{point.real / unit:.6f} {-point.imag / unit + 0.0:.6f}"

    for path in drawing.entities:
        if isinstance(path, Circle):
            x, y = xy(path.centre).split()
            lines.append(f'<circle cx="{x}" cy="{y}" r="{path.radius / unit:.6f}"/>')
            reach = max(reach, abs(path.centre) + path.radius)
        elif isinstance(path, Polyline):
            moves = [f"M{xy(path.points[0])}"]
            for start, end, sweep in _sides(path):
                radius = abs(end - start) / (2 * math.sin(abs(sweep) / 2)) / unit if sweep else 0
                arc = f"A{radius:.6f} {radius:.6f} 0 {abs(sweep) > math.pi:d} {sweep < 0:d} "
                moves.append((arc if sweep else "L") + xy(end))
                reach = max(reach, abs(end) + abs(sweep * (end - start)) / 4)
            lines.append(f'<path d="{" ".join(moves)} Z"/>')
    half = math.ceil(10 * (reach + 1) / unit) / 10
    side = f"{2 * half:g}"
    page = f'width="{side}{symbol}" height="{side}{symbol}" viewBox="{-half:g} {-half:g} {side} {side}"'
    look = f'id="CUT" fill="none" stroke="#000" stroke-width="{0.025 / unit:.4g}"'
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" {page}>\n<!-- Written by grooveforge -->\n<g {look}>'
    return "\n".join(['<?xml version="1.0" encoding="UTF-8"?>', opening, *lines, "</g>\n</svg>\n"])
