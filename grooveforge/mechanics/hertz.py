"""Hertz contact of a steel element on a wall. Newtons, millimetres and MPa."""

import math

import numpy as np

from grooveforge.catalogue.materials import PROPERTIES, Material
from grooveforge.geometry.arrays import Floats

ELEMENT = Material.HARDENED_STEEL
# Under a Hertz contact, yield begins when the peak pressure is about this many times the yield stress.
YIELD_FACTOR = 1.6


def contact_modulus(material: Material, other: Material = ELEMENT) -> float:
    return 1 / sum((1 - PROPERTIES[side].poisson ** 2) / PROPERTIES[side].modulus for side in (material, other))


def line_stiffness(modulus: float, length: float) -> float:
    """Force over approach. A line contact is very nearly linear."""
    return math.pi / 4 * modulus * length


def line_stress(force: Floats, modulus: float, length: float, radius: Floats) -> Floats:
    return np.sqrt(force * modulus / (math.pi * length * radius))


def _ellipse(along: Floats, across: float) -> tuple[Floats, Floats, Floats, Floats]:
    """Hamrock and Brewe's fits: the contact's ellipticity, its two elliptic integrals, and the combined radius."""
    ratio = np.maximum(along / across, across / along)
    first, second = math.pi / 2 + (math.pi / 2 - 1) * np.log(ratio), 1 + (math.pi / 2 - 1) / ratio
    return ratio ** (2 / math.pi), first, second, along * across / (along + across)


def point_stiffness(modulus: float, along: Floats, across: float) -> Floats:
    """Force over approach to the power 1.5, for the relative radii of curvature in two directions."""
    ellipticity, first, second, radius = _ellipse(along, across)
    return 2 * math.pi * ellipticity * modulus * np.sqrt(2 * second * radius / (9 * first**3))


def point_stress(force: Floats, modulus: float, along: Floats, across: float) -> Floats:
    ellipticity, _, second, radius = _ellipse(along, across)
    minor_per_root_force = np.cbrt(3 * second * radius / (math.pi * ellipticity * modulus))
    return 1.5 * np.cbrt(force) / (math.pi * ellipticity * minor_per_root_force**2)


def stress(force: Floats, modulus: float, length: float | None, along: Floats, across: float) -> Floats:
    """Of a roller of this length, or with none of a ball."""
    return line_stress(force, modulus, length, along) if length else point_stress(force, modulus, along, across)
