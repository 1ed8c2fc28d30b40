"""A drive's parts and bought items, placed and moving. θ is the input angle, and Z runs along the axis."""

import cmath
import math
from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple, TypeAlias

import numpy as np

from grooveforge.catalogue.bearings import Bearing
from grooveforge.catalogue.fasteners import Screw
from grooveforge.catalogue.materials import Material, grams
from grooveforge.geometry.arrays import Floats, Points
from grooveforge.geometry.curves import CentrePath
from grooveforge.parts.part import Part


class Motion(NamedTuple):
    """A body's centre is at orbit·e^(i·orbit_rate·θ), and it is turned by phase + rate·θ."""

    rate: float = 0.0
    orbit: complex = 0j
    phase: float = 0.0
    orbit_rate: float = 1.0

    def place(self, points: Points, theta: float) -> Points:
        centre = self.orbit * cmath.exp(1j * self.orbit_rate * theta)
        return centre + points * cmath.exp(1j * (self.phase + self.rate * theta))


STILL, WITH_SHAFT = Motion(), Motion(rate=1)


class Body(NamedTuple):
    part: Part
    motion: Motion
    z: float  # of its lower face
    flipped: bool = False  # turned over about its X axis, so that its front faces down
    designation: str = ""  # of one that is bought, such as a motor

    @property
    def name(self) -> str:
        return self.part.name

    @property
    def top(self) -> float:
        return self.z + self.part.thickness

    def height(self, below_front: float) -> float:
        return self.z + below_front if self.flipped else self.top - below_front

    def place(self, points: Points, theta: float) -> Points:
        return self.motion.place(np.conj(points) if self.flipped else points, theta)


class Ware(StrEnum):
    """The kinds of round thing that are bought."""

    ELEMENT = "element"  # a ball, pin or roller
    BEARING = "bearing"
    SCREW = "screw"
    RING = "ring"  # a shim, collar, coupling or spacer


class Band(NamedTuple):
    """A hollow or solid cylinder."""

    low: float
    high: float
    bore: float
    diameter: float


class Row(NamedTuple):
    """Round bought items of one kind, carried by a moving frame."""

    name: str
    motion: Motion
    centres: Points
    diameters: Floats
    z: float  # of their lower ends, a screw's head aside
    length: float | None  # None for balls
    slide: tuple[CentrePath, float] | None = None  # a path that they run along in that frame, and dt/dθ
    ware: Ware = Ware.ELEMENT
    bore: float = 0.0
    bearing: Bearing | None = None
    screw: Screw | None = None
    head_below: bool = False
    designation: str = ""  # if its sizes do not say what to order

    @property
    def top(self) -> float:
        return self.z + (self.length or float(self.diameters[0]))

    def positions(self, theta: float) -> Points:
        if self.slide is None:
            return self.motion.place(self.centres, theta)
        path, rate = self.slide
        return self.motion.place(path.frame(np.angle(self.centres) + rate * theta).point, theta)

    def bands(self, diameter: float) -> list[Band]:
        """The shape of one that is no ball."""
        bands = [Band(self.z, self.top, self.bore, diameter)]
        if self.screw:
            low = self.z - diameter if self.head_below else self.top
            bands.append(Band(low, low + diameter, 0.0, self.screw.head_diameter))
        return bands

    def mass(self, diameter: float) -> float:
        if self.bearing:
            return self.bearing.mass
        areas = ((band.diameter**2 - band.bore**2) * (band.high - band.low) / 4 for band in self.bands(diameter))
        return grams(math.pi * (sum(areas) if self.length else diameter**3 / 6), Material.ALLOY_STEEL)


Item: TypeAlias = Body | Row
AXIS = (0j,)


def row(
    name: str,
    motion: Motion,
    centres: Iterable[complex] | Points,
    *,
    diameter: float,
    z: float,
    length: float | None,
    bore: float = 0.0,
) -> Row:
    places = np.array(list(centres), complex)
    return Row(name, motion, places, diameters=np.full(len(places), diameter), z=z, length=length, bore=bore)


def bearings(name: str, motion: Motion, centres: Iterable[complex], bearing: Bearing, *, middle: float) -> Row:
    sizes = {"diameter": bearing.diameter, "length": bearing.width, "bore": bearing.bore}
    made = row(name, motion, centres, z=middle - bearing.width / 2, **sizes)
    return made._replace(ware=Ware.BEARING, bearing=bearing, designation=bearing.designation)


def rings(
    name: str, designation: str, motion: Motion, centres: Iterable[complex], *, band: tuple[float, float, float, float]
) -> Row:
    low, high, bore, diameter = band
    made = row(name, motion, centres, diameter=diameter, z=low, length=round(high - low, 9), bore=bore)
    return made._replace(ware=Ware.RING, designation=designation)
