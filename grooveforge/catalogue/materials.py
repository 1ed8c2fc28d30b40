"""Starting values for each material. docs/machining.md and docs/design.md say where they come from."""

from enum import StrEnum
from typing import NamedTuple

from grooveforge.choices import Rigidity


class Material(StrEnum):
    ALUMINIUM = "aluminium"
    BRASS = "brass"
    MILD_STEEL = "mild steel"
    ALLOY_STEEL = "alloy steel"
    TOOL_STEEL = "tool steel"
    STAINLESS_STEEL = "stainless steel"
    CAST_IRON = "cast iron"
    ACETAL = "acetal"
    WOOD = "wood"
    HARDENED_STEEL = "hardened steel"  # is cut soft
    PRINTED_PLA = "printed pla"
    PRINTED_PETG = "printed petg"
    PRINTED_NYLON = "printed nylon"


class Milling(NamedTuple):
    surface_speed: float  # m/min, for carbide
    chip_load: float  # a tooth, as a share of the cutter's diameter
    stepdown: float  # as a share of the cutter's diameter


class Drilling(NamedTuple):
    surface_speed: float  # m/min, for high-speed steel
    feed: float  # a turn, as a share of the drill's diameter


class Properties(NamedTuple):
    router: Milling
    mill: Milling
    drilling: Drilling
    wet: bool  # cut with coolant
    modulus: float  # MPa
    poisson: float
    yield_stress: float  # MPa
    density: float  # g/cm³

    def milling(self, rigidity: Rigidity) -> Milling:
        return self.mill if rigidity is Rigidity.MILL else self.router


# On a router, on a mill, under a drill, and whether with coolant.
_CUTTING = {
    Material.ALUMINIUM: ((150, 0.006, 0.25), (250, 0.008, 0.5), (60, 0.016), True),
    Material.BRASS: ((120, 0.005, 0.25), (245, 0.0055, 0.5), (60, 0.016), True),
    Material.MILD_STEEL: ((45, 0.003, 0.15), (78, 0.004, 0.3), (24, 0.016), True),
    Material.ALLOY_STEEL: ((30, 0.0025, 0.1), (57, 0.003, 0.25), (15, 0.012), True),
    Material.TOOL_STEEL: ((30, 0.0025, 0.1), (54, 0.0025, 0.2), (9, 0.012), True),
    Material.STAINLESS_STEEL: ((30, 0.002, 0.1), (44, 0.002, 0.2), (9, 0.012), True),
    Material.CAST_IRON: ((40, 0.003, 0.15), (57, 0.004, 0.3), (21, 0.016), False),
    Material.ACETAL: ((150, 0.008, 0.5), (150, 0.01, 0.75), (45, 0.016), False),
    Material.WOOD: ((240, 0.01, 0.5), (240, 0.015, 0.75), (90, 0.016), False),
}
PRINTED = (Material.PRINTED_PLA, Material.PRINTED_PETG, Material.PRINTED_NYLON)
CUT_AS = {Material.HARDENED_STEEL: Material.TOOL_STEEL} | dict.fromkeys(PRINTED, Material.ACETAL)
# Modulus, Poisson's ratio, yield stress and density.
_STRENGTH = {
    Material.ALUMINIUM: (69_000, 0.33, 275, 2.7),
    Material.BRASS: (100_000, 0.34, 200, 8.5),
    Material.MILD_STEEL: (205_000, 0.29, 250, 7.85),
    Material.ALLOY_STEEL: (205_000, 0.29, 655, 7.85),
    Material.TOOL_STEEL: (205_000, 0.29, 400, 7.85),
    Material.STAINLESS_STEEL: (193_000, 0.29, 205, 8.0),
    Material.CAST_IRON: (110_000, 0.26, 200, 7.2),
    Material.ACETAL: (2_900, 0.35, 65, 1.41),
    Material.WOOD: (10_000, 0.3, 10, 0.68),
    Material.HARDENED_STEEL: (205_000, 0.29, 1250, 7.85),
    Material.PRINTED_PLA: (2_600, 0.36, 30, 1.24),
    Material.PRINTED_PETG: (1_600, 0.38, 28, 1.27),
    Material.PRINTED_NYLON: (1_200, 0.39, 25, 1.08),
}


def _properties(material: Material) -> Properties:
    router, mill, drilling, wet = _CUTTING[CUT_AS.get(material, material)]
    return Properties(Milling(*router), Milling(*mill), Drilling(*drilling), wet, *_STRENGTH[material])


PROPERTIES = {material: _properties(material) for material in Material}


def grams(volume: float, material: Material) -> float:
    return volume * PROPERTIES[material].density / 1000
