"""The colours that plots, pages and solids share."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from grooveforge.drives.assembly import Drive
    from grooveforge.drives.motion import Item

INK, MATERIAL, FLOOR, FAINT = "#1c2630", "#d5dae0", "#f4f6f8", "#7d8791"
BLUE, RED, ORANGE, GREEN = "#0072b2", "#c1272d", "#e69f00", "#009e73"
COLOURS = (BLUE, ORANGE, GREEN, RED, "#7b52ab", "#56b4e9", "#8c564b", "#cc79a7")
_HOUSING = ("#b9c4ce", "#d9dfe5")
_BOUGHT = {"element": "#39434d", "bearing": "#f0e2b0", "screw": "#6b7683", "ring": "#8d7b5f"}
_MOTOR, _SHAFT = "#e9ebee", "#59636e"


def item_colour(drive: "Drive", item: "Item") -> str:
    """Strong colours for what moves or has a profile, and greys for the housing."""
    from grooveforge.drives.motion import STILL, Row

    if isinstance(item, Row):
        return _BOUGHT[item.ware]
    if item.designation:
        return _SHAFT if item.motion.rate else _MOTOR
    housing = [
        body for body in drive.bodies if body.motion == STILL and not (body.part.running_wall or body.designation)
    ]
    if any(item is body for body in housing):
        return _HOUSING[sum(body.z < item.z for body in housing) % len(_HOUSING)]
    names = dict.fromkeys(
        body.name for body in drive.bodies if not (body.designation or any(body is one for one in housing))
    )
    return COLOURS[list(names).index(item.name) % len(COLOURS)]
