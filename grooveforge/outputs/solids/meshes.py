"""Watertight meshes, by manifold3d's booleans."""

import math
from itertools import pairwise

import numpy as np
from manifold3d import CrossSection, Manifold, Mesh64, OpType, triangulate

from grooveforge.geometry.arrays import Floats, Indices, Points, points_to_rows
from grooveforge.geometry.walls import path_to_wall
from grooveforge.outputs.solids.scene import OVERRUN, Prism, Turned, prisms
from grooveforge.parts.features import Feature
from grooveforge.parts.part import Part

_CHORD_ERROR = 0.002  # mm, each way across a surface
_SLIVER = 2e-4  # mm; single precision must not close an edge
_ABOVE_FACE = 5e-4  # mm; a groove's rim stands so far out, so that it never lies in the face
_MOST_TURN = 0.25  # radians between neighbours along a groove, so that no facet twists far


def _prism(prism: Prism) -> Manifold:
    outlines = [points_to_rows(loop.flattened(_CHORD_ERROR)[:-1]) for loop in prism.loops]
    return Manifold.extrude(CrossSection(outlines), prism.high - prism.low).translate((0, 0, prism.low))


def _parameters(groove: Feature) -> Floats:
    """Along half a wave, fine enough for every height of both flanks."""
    path, width, t = groove.path, groove.offsets[1], groove.path.grid
    frame = path.frame(t)
    turns = np.abs(np.angle(frame.tangent[1:] / frame.tangent[:-1]))
    lengths = np.abs(np.diff(frame.point)) + width * turns
    steps = np.append(0, np.cumsum(np.maximum(np.sqrt(lengths * turns / (8 * _CHORD_ERROR)), turns / _MOST_TURN)))
    # Where the path runs straight, its bend still changes.
    steps += 4 * t / path.half_wave
    return np.interp(np.linspace(0, steps[-1], math.ceil(1.3 * steps[-1]) + 1), steps, t)


def _level(groove: Feature, offset: float, grid: Floats) -> tuple[Points, Floats]:
    """Half a wave of one wall, and keys that pair its points with those of the next. A corner has its loop's middle."""
    wall, half = path_to_wall(groove.path, offset), groove.path.half_wave
    runs = [np.concatenate([[a], grid[(grid > a + half / 1e4) & (grid < b - half / 1e4)], [b]]) for a, b in wall.spans]
    t = np.concatenate([runs[0], *(run[1:] for run in runs[1:])])
    keys = t.copy()
    keys[[0, -1]] = 0, half
    if len(runs) > 1:
        keys[len(runs[0]) - 1] = math.nan
    return groove.path.frame(t).offset(offset), keys


def _zipped(first: Floats, second: Floats) -> Indices:
    """Triangles between two runs, which count their points from 0 and from the first's length. Corners are joined."""
    corners = [np.flatnonzero(np.isnan(keys)) for keys in (first, second)]
    known = [np.where(np.isnan(keys), (np.roll(keys, 1) + np.roll(keys, -1)) / 2, keys) for keys in (first, second)]
    stops = [(0, 0), *zip(*corners, strict=False), (len(first) - 1, len(second) - 1)]
    triangles = []
    for (i, j), (last_i, last_j) in pairwise(stops):
        while i < last_i or j < last_j:
            if j == last_j or (i < last_i and known[0][i + 1] <= known[1][j + 1]):
                triangles.append((i, i + 1, len(first) + j))
                i += 1
            else:
                triangles.append((i, len(first) + j + 1, len(first) + j))
                j += 1
    return np.array(triangles)


def _groove(groove: Feature) -> Manifold:
    """Its trimmed walls at many heights, from the inner rim down and up to the outer, closed by a lid."""
    assert groove.section
    section, path, grid = groove.section, groove.path, _parameters(groove)
    # A ridge curves more than the flanks that meet in it.
    count = section.length(0.0) / math.sqrt(8 * _CHORD_ERROR * section.ball_radius) * (1 + 0.6 * groove.has_ridges)
    flank = section.surface(np.linspace(0, 1, math.ceil(count) + 2), 0.0)[0]
    flank[0], flank[-1] = 1j * flank[0].imag, flank[-1].real + 1j * _ABOVE_FACE
    across = np.concatenate([-np.conj(flank[:0:-1]), flank])
    levels = [_level(groove, offset, grid) for offset in across.real.tolist()]
    laps = [path.unfold(points) * groove.turn for points, _ in levels]
    starts, faces = np.cumsum([0, *map(len, laps)]), []
    for index, ((_, first), (_, second)) in enumerate(pairwise(levels)):
        triangles, sizes = _zipped(first, second), (len(first) - 1, len(second) - 1)
        is_second = triangles >= len(first)
        rank, size = triangles - len(first) * is_second, np.where(is_second, sizes[1], sizes[0])
        for ranks in (rank, (2 * size - rank)[:, ::-1]):
            order = np.s_[:, :] if ranks is rank else np.s_[:, ::-1]
            whole = ranks + 2 * size[order] * np.arange(path.waves)[:, None, None]
            faces.append((whole % (2 * size[order] * path.waves) + starts[index + is_second[order]]).reshape(-1, 3))
    rims = np.concatenate([starts[-2] + np.arange(len(laps[-1])), np.arange(len(laps[0]))[::-1]])
    faces.append(rims[triangulate([points_to_rows(laps[-1]), points_to_rows(laps[0][::-1])])])
    heights = np.repeat(across.imag, [len(lap) for lap in laps])
    vertices = np.column_stack([points_to_rows(np.concatenate(laps)), heights])
    return Manifold(Mesh64(vertices, np.concatenate(faces).astype(np.uint64)))


def _segments(diameter: float) -> int:
    return 4 * math.ceil(math.pi / 4 * math.sqrt(diameter / (4 * _CHORD_ERROR)))


def plate_mesh(part: Part, error: float) -> Manifold:
    """Without its holes from the edge."""
    plate, cuts = prisms(part, error)
    grooves = (_groove(feature) for feature in part.features if feature.section)
    return Manifold.batch_boolean([_prism(plate), *map(_prism, cuts), *grooves], OpType.Subtract)


def with_side_holes(solid: Manifold, part: Part) -> Manifold:
    for side in part.side_holes:
        way = (side.end - side.start) / abs(side.end - side.start)
        start, length = side.start - OVERRUN * way, abs(side.end - side.start) + OVERRUN + side.diameter / 2
        drill = Manifold.cylinder(length, side.diameter / 2, side.diameter / 2, _segments(side.diameter))
        turned = drill.rotate((0, 90, math.degrees(math.atan2(way.imag, way.real))))
        solid -= turned.translate((start.real, start.imag, -part.thickness / 2))
    return solid


def turned_mesh(shape: Turned) -> Manifold:
    if not shape.bands:
        return Manifold.sphere(shape.diameter / 2, _segments(shape.diameter))
    boxes = [
        CrossSection([[(b.bore / 2, b.low), (b.diameter / 2, b.low), (b.diameter / 2, b.high), (b.bore / 2, b.high)]])
        for b in shape.bands
    ]
    segments = _segments(max(band.diameter for band in shape.bands))
    return Manifold.revolve(CrossSection.batch_boolean(boxes, OpType.Add), segments)


def triangles_of(solid: Manifold) -> tuple[Floats, Indices]:
    mesh = solid.as_original().simplify(_SLIVER).to_mesh64()
    return np.array(mesh.vert_properties)[:, :3], np.array(mesh.tri_verts, int)


def pinch(points: Floats) -> Floats | None:
    """A place where two sheets of a mesh meet, as its vertices are stored."""
    places, counts = np.unique(points.astype(np.float32), axis=0, return_counts=True)
    return places[counts > 1][0].astype(float) if counts.max() > 1 else None
