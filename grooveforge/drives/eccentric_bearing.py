"""Rollers of unequal sizes between two raceways whose centres are apart."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from grooveforge.choices import Fit
from grooveforge.drives import common
from grooveforge.drives.assembly import Chart, Drive, Figure
from grooveforge.drives.keys import DriveKeys
from grooveforge.drives.motion import Body, Motion, Row
from grooveforge.errors import LimitError
from grooveforge.geometry.arrays import Floats, Points
from grooveforge.job.schema import ECCENTRICITY, PITCH_RADIUS
from grooveforge.job.tables import key
from grooveforge.job.values import Number
from grooveforge.parts.features import fitted, hole, outline
from grooveforge.parts.part import Part, PartChoices
from grooveforge.units import DOWN, Units


@dataclass(frozen=True, kw_only=True)
class Keys(DriveKeys):
    outer_radius: float = key(PITCH_RADIUS, "R_H, of the outer raceway")
    inner_radius: float = key(PITCH_RADIUS, "R_B, of the inner raceway")
    eccentricity: float = key(ECCENTRICITY, "e, between the raceways' centres")
    elements: int = key(Number(3, 500, whole=True), "the number of rollers")


def _rollers(keys: Keys, alpha: Floats) -> tuple[Floats, Points]:
    """The radius of a roller at each angle from the largest, and its centre as seen from the cage's."""
    outer, inner, e = keys.outer_radius, keys.inner_radius, keys.eccentricity
    r = (outer**2 + e**2 - inner**2 + 2 * outer * e * np.cos(alpha)) / (2 * (outer + inner + e * np.cos(alpha)))
    return r, e / 2 + (outer - r) * np.exp(1j * alpha)


def chain_length(keys: Keys) -> float:
    """How many rollers would touch all the way round: Steiner's chain."""
    outer, inner, e = keys.outer_radius, keys.inner_radius, keys.eccentricity
    return math.pi / math.asin(math.sqrt(((outer - inner) ** 2 - e**2) / ((outer + inner) ** 2 - e**2)))


def _roller_angles(keys: Keys) -> Floats:
    """Even spacing in the Möbius image where the raceways are concentric, so each gap suits its rollers."""
    half = (keys.outer_radius**2 + keys.eccentricity**2 - keys.inner_radius**2) / (
        2 * keys.eccentricity * keys.outer_radius
    )
    pole = 1 / (half + math.sqrt(half**2 - 1))
    even = np.exp(2j * np.pi * np.arange(keys.elements) / keys.elements)
    return np.angle((even - pole) / (1 - pole * even))


def _chart(keys: Keys) -> Chart:
    """The published quantities, with the outer ring driving and the inner one kept from turning."""
    alpha, e = np.linspace(0, 2 * np.pi, 1441), keys.eccentricity

    def displacement(alpha: Floats) -> Floats:
        return e * (1 - np.cos(np.angle(_rollers(keys, alpha)[1])))

    (r, centre), step = _rollers(keys, alpha), 1e-3
    before, here, after = (displacement(alpha + shift) for shift in (-step, 0, step))
    rho, psi = np.abs(centre), np.angle(centre)
    curves = {
        "displacement": (here, "mm"),
        "velocity, a radian": ((after - before) / (2 * step), "mm"),
        "acceleration, a radian²": ((after - 2 * here + before) / step**2, "mm"),
        "roller ratio": (2 * r / keys.outer_radius, ""),
        "cage ratio": ((keys.outer_radius + keys.inner_radius - e * np.cos(psi)) / keys.outer_radius, ""),
        "ring ratio": (e * np.abs(np.sin(psi)) / (2 * rho - e * np.cos(psi)), ""),
    }
    return Chart("α from the largest roller", np.degrees(alpha), curves)


def assemble(keys: Keys, units: Units, own: PartChoices) -> Drive:
    common.require_pins(keys)
    outer, inner, e = keys.outer_radius, keys.inner_radius, keys.eccentricity
    if inner + e >= outer:
        # At the limit itself the smallest roller has no size, so the offer leaves room for one.
        name, most = ("eccentricity", 0.8 * (outer - inner)) if inner < outer else ("inner_radius", outer - e / 0.8)
        raise LimitError(f"drive.{name}", "the raceways touch or cross", DOWN, most, units)
    if keys.elements >= (chain := chain_length(keys)):
        fault = f"{keys.elements} rollers do not fit between these raceways"
        cures = ("At most {} fit; a larger inner_radius takes more.", "Use a larger inner_radius.")
        raise LimitError("drive.elements", fault, DOWN, math.ceil(chain) - 1, None, *cures)
    if keys.clearance >= inner / 2:
        raise LimitError("drive.clearance", "leaves no inner ring", DOWN, inner / 2, units)
    radii, centres = _rollers(keys, _roller_angles(keys))
    narrowest, middle = outer - inner - e, (outer + inner) / 2
    length = keys.depth or common.round_up(narrowest / 3)
    thickness = own.of("cage", keys.thickness or length + common.round_up(max(length / 3, 1)))

    raceway = hole("raceway", "outer_radius", 0j, 2 * (outer + keys.clearance))
    outer_ring = Part(
        "outer-ring",
        own.of("outer-ring", length),
        (replace(raceway, running=True), *common.rim(keys, outer + keys.clearance)),
    )
    shaft = common.bore("bore", "bore", keys.bore, inner)
    inner_ring = Part(
        "inner-ring",
        own.of("inner-ring", length),
        (
            *shaft,
            *common.hub_holes(keys, shaft, inner - keys.clearance),
            outline("inner_radius", 2 * (inner - keys.clearance), running=True),
        ),
    )
    # A crown: the pockets open through both sides, and a web below ties the teeth together.
    half = max(narrowest / 2 - (keys.gap or narrowest / 5), narrowest / 20)
    pockets = [hole("pockets", "elements", complex(c), 2 * r, length) for c, r in zip(centres, radii, strict=True)]
    edges = (
        replace(hole("bore", "gap", 0j, 2 * (middle - half)), running=True),
        outline("gap", 2 * (middle + half), running=True),
    )
    cage = Part(
        "cage", thickness, (*(replace(pocket, opens=True) for pocket in fitted(pockets, Fit.RUNNING, own.fits)), *edges)
    )

    # Rolling on both raceways carries the cage, and with it the line of centres, round at this rate.
    rate = outer / (outer + inner)
    turning = Motion(rate=rate, orbit=-e / 2, orbit_rate=rate)
    driven = Body(inner_ring, Motion(rate=0, orbit=-e, orbit_rate=rate), z=0.0)
    bodies = (Body(outer_ring, Motion(rate=1), z=0.0), driven, Body(cage, turning, z=length - thickness))
    chart = _chart(keys)
    figures = {"stroke": Figure(2 * e, "mm"), "roller_radius": Figure((narrowest / 2, narrowest / 2 + e), "mm")}
    for name in ("roller ratio", "cage ratio", "ring ratio"):
        values = chart.curves[name][0]
        figures[name.replace(" ", "_")] = Figure((float(values.min()), float(values.max())))
    rows = (Row("rollers", turning, centres, diameters=2 * radii, z=0.0, length=length),)
    return Drive(
        ratio=None,
        bodies=bodies,
        rows=rows,
        meshes=(),
        output=driven,
        clearance=keys.clearance,
        least_wall=common.least_wall(keys, narrowest),
        figures=figures,
        chart=chart,
        findings=tuple(common.unbolted_findings(keys, "inner-ring")),
    )


def tooth_counts(low: float, high: float) -> Iterator[tuple[float, int, dict[str, object]]]:
    """None: this is no reducer."""
    return iter(())
