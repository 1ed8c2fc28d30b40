"""A job's figures, and its findings beside their keys, each with a cure that has been tried."""

import copy
import re
from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np

from grooveforge.errors import Finding, InputError
from grooveforge.explore.undercut_map import Axis, own_values, sweep
from grooveforge.job.schema import Spec
from grooveforge.outputs.text import assembly_section, drive_sections, part_rows
from grooveforge.parts.features import Feature
from grooveforge.pipeline.job_model import Model
from grooveforge.preview.jobs import Json, Start, text_to_tables
from grooveforge.units import significant

_NUMBER = r"-?\d+(?:\.\d+)?"
_KEY = r"\b(?:groove|drive|fits|load|stock|outline|tool|cutting|machine|part\.[\w-]+)\.[a-z_]+"
_CURING_WORDS = r"(?:[Aa]t most|at least|must be below|Use|Use about|that fits is|Set \S+ to|such as to)"
# Findings whose words name no key.
_HOMES = {"undercut": "eccentricity", "tip_angle": "eccentricity", "elements_overlap": "element_diameter"}
_MARKED = ("eccentricity", "element_diameter", "radius", "waves")
_SCAN = np.geomspace(0.05, 12, 241)  # times a key's value


def _offers(key: str, message: str) -> Iterator[tuple[str, object]]:
    """What a message says to type, as keys and values."""
    table = key.rpartition(".")[0]
    for name, text, word in re.findall(rf'([a-z_.\-\d]+) = (?:({_NUMBER}|true|false)|"([^"]+)")', message):
        value = word or {"true": True, "false": False}.get(text)
        yield name if "." in name else f"{table}.{name}", float(text) if value is None else value
    for text in re.findall(rf"{_CURING_WORDS} ({_NUMBER})", message):
        yield key, float(text)
    yield from [(key, None)] if "Remove" in message else ()


def _cure(spec: Spec, start: Start, key: str, message: str, is_cured: Callable[[Model], bool]) -> Json | None:
    for name, value in _offers(key, message):
        tables = table = copy.deepcopy(text_to_tables(spec.text))
        *path, last = name.split(".")
        with suppress(InputError, AttributeError, TypeError):
            for step in path:
                table = table.setdefault(step, {})
            table.pop(last, None)
            table |= {} if value is None else {last: value}
            if is_cured(Model(start.read({"tables": tables}), cures=False)):
                return {"key": name, "value": value}
    return None


def _home(finding: Finding, spec: Spec) -> str:
    if finding.code in _HOMES:
        return f"{'drive' if spec.drive else 'groove'}.{_HOMES[finding.code]}"
    if "N·m or less" in finding.message:
        return "load.torque"
    named = re.search(_KEY, finding.message)
    return named[0] if named else ""


def _finding(finding: Finding, model: Model, start: Start) -> Json:
    alike = sum(one.code == finding.code for one in model.findings if one.level != "info")

    def is_gone(changed: Model) -> bool:
        return sum(one.code == finding.code for one in changed.warnings) < alike or finding.level == "info"

    key = _home(finding, model.spec)
    is_curable = key and (finding.level != "info" or finding.code == "undercut")
    cure = _cure(model.spec, start, key, finding.message, is_gone) if is_curable else None
    return {"level": finding.level, "key": key, "message": finding.message, "cure": cure}


def _limits(profile: Feature, clearance: float, key: str) -> Iterator[tuple[str, float]]:
    """The values of one key at which undercut begins, and at which the path loops."""
    own = own_values(profile, clearance)[key]

    def scanned(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        found = sweep(profile, clearance, (Axis(key, values, own),), lambda share: None)
        return np.fmax.reduce([wall.sharpness for wall in found.walls.values()]), found.status == "path loops"

    values = np.arange(3.0, 4 * own + 40) if key == "waves" else own * _SCAN
    sharpness, loops = scanned(values)
    changes = {"undercut": (sharpness[:-1] - 1) * (sharpness[1:] - 1) < 0, "loop": loops[:-1] != loops[1:]}
    for kind, change in changes.items():
        for index in np.flatnonzero(change)[:1].tolist():
            fine = values[index : index + 2] if key == "waves" else np.linspace(values[index], values[index + 1], 101)
            sharper, looping = scanned(fine)
            past = looping if kind == "loop" else sharper >= 1
            yield kind, float(fine[past][0 if past[-1] else -1])


def _marks(model: Model, profile: Feature | None) -> Json:
    spec, marks = model.spec, dict[str, object]()
    given = spec.drive or dict.fromkeys(_MARKED)
    # Where the radius is derived, the other sizes move it too.
    for key in (key for key in _MARKED if key in given and ("radius" in given or key == "eccentricity") and profile):
        assert profile
        size = 1 if key == "waves" else spec.units.size
        found = {kind: significant(value / size, 3) for kind, value in _limits(profile, model.clearance, key)}
        marks[f"{'drive' if spec.drive else 'groove'}.{key}"] = found
    return marks


def _is_cuttable(model: Model) -> bool:
    """Or else it raises."""
    model.tooling.check(model.setups)
    return True


def advice(start: Start, request: Json) -> Json:
    spec = None
    try:
        model = Model(spec := start.read(request))
        if spec.tool.diameter or spec.tool.shape or spec.tools:
            model.tooling.check(model.setups)
    except InputError as error:
        cure = _cure(spec, start, error.key, error.message, _is_cuttable) if spec else None
        return {"refusal": {"level": "error", "key": error.key, "message": error.message, "cure": cure}}
    part = next((part for part in model.parts if part.name == request.get("part")), model.parts[0])
    tables = {part.name: part_rows(model, part)} | drive_sections(model)
    tables |= assembly_section(model)
    return {
        "findings": [_finding(finding, model, start) for finding in model.findings],
        "tables": list(tables.items()),
        "marks": _marks(model, part.profile or next((one.profile for one in model.parts if one.profile), None)),
        "programs": [setup.name for setup in part.setups],
    }
