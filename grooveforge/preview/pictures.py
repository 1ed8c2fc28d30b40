"""What the page draws while a slider moves. It must be quick, so it makes no program and tries no cure."""

import math

import numpy as np
import shapely

from grooveforge.geometry.corners import wall_to_corner
from grooveforge.geometry.spines import Track
from grooveforge.geometry.walls import Wall
from grooveforge.job.schema import Spec
from grooveforge.outputs.plan_view import plan_data, shape_rings, svg_path
from grooveforge.parts.features import Feature
from grooveforge.parts.part import Part
from grooveforge.pipeline.job_parts import shape_parts
from grooveforge.preview.jobs import Json
from grooveforge.units import Units

_FINENESS = 8000  # a part's radius over the error of its outlines
_CLOSE_VIEW = 1.7  # times the size of the loop that was cut away


def _corner(side: str, wall: Wall, turn: complex, units: Units) -> Json:
    corner = wall_to_corner(wall)
    reach = _CLOSE_VIEW * corner.loop_size
    material = shapely.clip_by_rect(corner.material, *(1.6 * reach * way for way in (-1, -1, 1, 1))).simplify(
        reach / 600
    )
    # In shares of the view, as the smallest undercut is far finer than an SVG's own rounding.
    return {
        "side": side,
        "undercut": units.show(wall.undercut),
        "angle": round(math.degrees(wall.tip_angle or 0), 1),
        "at": [(corner.position * turn).real, (corner.position * turn).imag],
        "material": svg_path([ring / reach for ring in shape_rings(material)]),
        "loop": svg_path([corner.loop[::8] / reach]),
        "tip": [corner.tip.real / reach, corner.tip.imag / reach],
        "element": [corner.element.real / reach, corner.element.imag / reach, abs(wall.offset) / reach],
        "flanks": [[flank.real, flank.imag] for flank in corner.flanks],
    }


def _layer(feature: Feature, part: Part, error: float) -> Json:
    kind = "back" if feature.on_back else "blind" if feature.depth else "through"
    rings = [ring for offset in feature.offsets for ring in shape_rings(feature.spine.shape(offset, error))]
    return {"kind": "plate" if feature is part.edge else kind, "path": svg_path(rings)}


def part_picture(part: Part, units: Units) -> Json:
    error, profile = part.radius / _FINENESS, part.profile
    ordered = sorted(part.features, key=lambda one: (one is not part.edge, one.on_back, one.depth or math.inf))
    layers = [_layer(feature, part, error) for feature in ordered]
    if not part.edge:
        square = 1.12 * part.radius * np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j])
        layers.insert(0, {"kind": "plate", "path": svg_path([square])})
    corners = []
    if profile:
        assert isinstance(profile.spine, Track)
        layers.append({"kind": "centre", "path": svg_path(shape_rings(profile.spine.shape(0.0, 4 * error)))})
        corners = [_corner(side, wall, profile.turn, units) for side, wall in profile.walls.items() if wall.tip_angle]
    walls = list(profile.walls) if profile else []
    return {"name": part.name, "reach": 1.14 * part.radius, "layers": layers, "corners": corners, "walls": walls}


def picture(spec: Spec, part_name: object, whole: bool) -> Json:
    """The drive if `whole`, and always one part: that of this name, or the first."""
    drive, layout, _ = shape_parts(spec)
    part = next((part for part in layout.parts if part.name == part_name), layout.parts[0])
    return {
        "parts": [one.name for one in layout.parts],
        "isDrive": bool(drive),
        "part": part_picture(part, spec.units),
        "drive": plan_data(drive) if drive and whole else None,
    }
