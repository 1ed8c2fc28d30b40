"""Materials as the trade names them, each taken as the nearest one that has values."""

import re
from typing import NamedTuple

from grooveforge.catalogue.materials import Material
from grooveforge.errors import Finding
from grooveforge.job.values import Choice, canonical
from grooveforge.units import Units


class _StandIn(NamedTuple):
    words: str  # a pattern for any one word of the name
    material: Material
    caution: str = ""


_WEAKER = "It may be much weaker, so give load.allowable_stress with a [load]."
# The more particular come first, so that "4140 steel" is not taken as plain steel.
_STAND_INS = (
    _StandIn("hardened|100cr6|52100|шх15", Material.HARDENED_STEEL, "It is cut soft, and hardened afterwards."),
    _StandIn("pla", Material.PRINTED_PLA),
    _StandIn("petg", Material.PRINTED_PETG),
    _StandIn("stainless|inox|ss|(?:ss)?(?:303|304|316)l?", Material.STAINLESS_STEEL, "It hardens if rubbed."),
    _StandIn("tool|o1|a2|d2", Material.TOOL_STEEL, "It must be soft."),
    _StandIn("iron|gg25|чугун", Material.CAST_IRON),
    _StandIn("4130|4140|4340|8620|42crmo4|en19|en24|chromoly|40х", Material.ALLOY_STEEL, "It must be soft."),
    _StandIn("steel|1018|1020|1045|12l14|a36|s235|s355|c45|en3|en8|сталь", Material.MILD_STEEL),
    _StandIn("5052|5083|6063", Material.ALUMINIUM, _WEAKER),
    _StandIn("alumini?um|alu?|dural(?:umin)?|(?:al)?(?:2017|2024|6061|6082|7075)(?:t\\d+)?|д16т?", Material.ALUMINIUM),
    _StandIn("bronze|gunmetal", Material.BRASS, "Tough bronzes need a lower speed."),
    _StandIn("brass|c360|cz121", Material.BRASS),
    _StandIn("acrylic|pmma|perspex|plexiglass?|polycarbonate", Material.ACETAL, "It melts sooner, and can crack."),
    _StandIn("hdpe|uhmw(?:pe)?|polyethylene|polypropylene|ptfe|abs|pvc|nylon|pa66?|plastic", Material.ACETAL, _WEAKER),
    _StandIn("acetal|pom|delrin", Material.ACETAL),
    _StandIn("(?:ply|hard|soft)?wood|ply|mdf|birch|oak|maple|beech|walnut|pine", Material.WOOD),
)
_HARDENING = {Material.HARDENED_STEEL, Material.TOOL_STEEL, Material.ALLOY_STEEL}
# Words that change nothing. Any other, such as "titanium", may, and so is refused.
_PLAIN_WORDS = r"t\d+|aisi|sae|en|aw|c|h|pe|mild|low|carbon|grey|gray|cast|extruded|phosphor|baltic|sheet|plate"


def _stand_in(raw: object) -> _StandIn | None:
    words = [word for word in canonical(str(raw)).split("_") if not re.fullmatch(_PLAIN_WORDS, word)]
    found = [next((one for one in _STAND_INS if re.fullmatch(one.words, word)), None) for word in words]
    # Only a steel hardens so.
    kinds = {one.material for one in filter(None, found)}
    if Material.HARDENED_STEEL in kinds and not kinds <= _HARDENING:
        return None
    return min(filter(None, found), key=_STAND_INS.index) if found and all(found) else None


def _exact(raw: object) -> Material | None:
    try:
        return Material(Choice(Material).read(raw, Units.MM))
    except ValueError:
        return None


class MaterialName:
    def read(self, raw: object, units: Units) -> str:
        stand_in = None if _exact(raw) else _stand_in(raw)
        return stand_in.material if stand_in else Choice(Material).read(raw, units)


def assumed_material(raw: object, key: str) -> list[Finding]:
    """What the user must be told if the material under `key` has no values of its own."""
    if _exact(raw) or (stand_in := _stand_in(raw)) is None:
        return []
    name, typed = stand_in.material, " ".join(str(raw).split())
    fact = f'{key}: "{typed}" is taken as {name}, with the values for that.'
    message = " ".join(filter(None, (fact, stand_in.caution, f'Write "{name}" to confirm it.')))
    return [Finding("warning", "material_assumed", message)]
