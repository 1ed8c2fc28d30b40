"""Half a wave of a ball groove as B-spline patches, which meet along its ridges."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from grooveforge.geometry.arrays import Floats, largest
from grooveforge.geometry.walls import max_radius_without_undercut, path_to_wall
from grooveforge.parts.features import Feature

DEGREE = 5
PATCH_ERROR = 1e-4  # mm
_MOST_POINTS = 200, 50  # along, and across
_SLIVER = 1e-3  # of a flank: a ridge that begins this near its end is left out
_Spans = Callable[[float], tuple[tuple[float, float], ...]]


class Patch(NamedTuple):
    poles: Floats  # along, across, and X Y Z
    knots: tuple[Floats, Floats]  # each once, from 0 to 1


def _knots(count: int) -> Floats:
    """For interpolating this many even points. Those near the ends have none, which keeps the full order there."""
    return np.concatenate([[0], np.linspace(0, 1, count)[DEGREE // 2 + 1 : -(DEGREE // 2 + 1)], [1]])


def _basis(knots: Floats, u: Floats) -> Floats:
    full, u = np.concatenate([np.zeros(DEGREE), knots, np.ones(DEGREE)]), np.minimum(u, 1 - 1e-15)[:, None]
    values = ((full[:-1] <= u) & (u < full[1:])).astype(float)
    for degree in range(1, DEGREE + 1):
        rising = (u - full[:-degree]) / (full[degree:] - full[:-degree]).clip(1e-300)
        values = rising[:, :-1] * values[:, :-1] + (1 - rising[:, 1:]) * values[:, 1:]
    return values


def _fitted(surface: Callable[[Floats, Floats], Floats]) -> Patch:
    """Through ever more points, until those between them are held too."""
    counts = [9, DEGREE + 2]
    while True:
        grids = [np.linspace(0, 1, 2 * count - 1) for count in counts]
        exact, knots = surface(*grids), (_knots(counts[0]), _knots(counts[1]))
        bases = [_basis(own, grid) for own, grid in zip(knots, grids, strict=True)]
        along, across = (np.linalg.inv(basis[::2]) for basis in bases)
        poles = np.einsum("ia,abk,jb->ijk", along, exact[::2, ::2], across, optimize=True)
        errors = np.abs(np.einsum("ia,abk,jb->ijk", bases[0], poles, bases[1], optimize=True) - exact).max(axis=2)
        coarse = [errors[1::2, ::2].max() > PATCH_ERROR / 2, errors[::2, 1::2].max() > PATCH_ERROR / 2]
        grown = [
            2 * n - 1 if more and n < most / 2 else n
            for n, more, most in zip(counts, coarse, _MOST_POINTS, strict=True)
        ]
        if grown == counts:
            return Patch(poles, knots)
        counts = grown


def _flank_patches(groove: Feature, side: int) -> Iterator[Patch]:
    """A flank is parted where a ridge begins, and where two meet on a wave's axis. Within a part all is smooth."""
    section, path = groove.section, groove.path
    assert section

    def point(share: float) -> complex:
        return complex(section.surface(np.array([share]), 0.0)[0][0])

    def spans(share: float) -> tuple[tuple[float, float], ...]:
        return path_to_wall(path, side * max(point(share).real, 0.0) * (share > 0)).spans

    smooth = max_radius_without_undercut(path, side > 0) or np.inf
    begins = largest(lambda share: point(share).real <= smooth, 0, 1) if point(1).real > smooth else 1.0
    stops, first = [0.0, 1.0], spans(0.0)
    if begins < 1 - _SLIVER:
        stops.insert(1, begins)
        if len(soon := spans(begins + 1e-5)) == 2:
            # The ridge begins where the path bends most, which is in the middle of its smallest loop.
            middle = (soon[0][1] + soon[1][0]) / 2
            first = ((0.0, middle), (middle, path.half_wave))
            meets = largest(lambda share: len(spans(share)) == 2, begins + 1e-5, 1) if len(spans(1.0)) == 1 else 1.0
            stops[2:2] = [meets] * (meets < 1 - _SLIVER)

    for band, (low, high) in enumerate(pairwise(stops)):
        middle_spans = first if not band else spans((low + high) / 2)

        def limits(
            share: float, index: int, band: int = band, like: tuple[tuple[float, float], ...] = middle_spans
        ) -> tuple[float, float]:
            if not band or (band == 1 and share == begins):
                return first[index]
            here = spans(share)
            if len(here) == len(like):
                return here[index]
            # At the height where the corner reaches the axis, one run has shrunk to nothing.
            survivor = int(sum(spans(1.0)[0]) > path.half_wave) if len(like) == 2 else 0
            kept = max(here, key=lambda span: span[1] - span[0])
            return kept if len(like) == 1 or index == survivor else (spans(share - 1e-9)[index][index],) * 2

        for index in range(len(middle_spans)):

            def surface(
                along: Floats,
                across: Floats,
                index: int = index,
                band: int = band,
                low: float = low,
                high: float = high,
            ) -> Floats:
                # A new loop grows as the root of the height above its start.
                shares = low + (high - low) * across ** (2 if band == 1 else 1)
                ends, points = np.array([limits(s, index) for s in shares.tolist()]), section.surface(shares, 0.0)[0]
                t = ends[:, 0] + along[:, None] * (ends[:, 1] - ends[:, 0])
                plan = path.frame(t).offset(side * points.real)
                return np.dstack([plan.real, plan.imag, np.broadcast_to(points.imag, t.shape)])

            yield _fitted(surface)


def groove_patches(groove: Feature) -> list[Patch]:
    """From the first crest's axis to the first trough's."""
    return [patch for side in (-1, 1) for patch in _flank_patches(groove, side)]
