"""Exact solids and STEP, through OpenCASCADE. Only this module needs the extra."""

import cmath
import math
import re
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut, BRepAlgoAPI_Fuse
from OCP.BRepBuilderAPI import (
    BRepBuilderAPI_MakeEdge,
    BRepBuilderAPI_MakeFace,
    BRepBuilderAPI_MakeVertex,
    BRepBuilderAPI_MakeWire,
    BRepBuilderAPI_Sewing,
)
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepGProp import BRepGProp
from OCP.BRepPrimAPI import BRepPrimAPI_MakeCylinder, BRepPrimAPI_MakePrism, BRepPrimAPI_MakeSphere
from OCP.collections import Array1_double, Array1_int, Array2_gp_Pnt, List_TopoDS_Shape
from OCP.GC import GC_MakeArcOfCircle
from OCP.Geom import Geom_BSplineSurface
from OCP.gp import gp_Ax2, gp_Dir, gp_Pln, gp_Pnt, gp_Trsf, gp_Vec
from OCP.GProp import GProp_GProps
from OCP.Message import Message, Message_Gravity
from OCP.ShapeAnalysis import ShapeAnalysis_FreeBounds
from OCP.ShapeFix import ShapeFix_Face, ShapeFix_Solid
from OCP.ShapeUpgrade import ShapeUpgrade_UnifySameDomain
from OCP.STEPCAFControl import STEPCAFControl_Writer
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDocStd import TDocStd_Document
from OCP.TopAbs import TopAbs_ShapeEnum
from OCP.TopExp import TopExp_Explorer
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS
from OCP.XCAFDoc import XCAFDoc_DocumentTool

from grooveforge.geometry.contour import Contour
from grooveforge.outputs.solids.patches import DEGREE, PATCH_ERROR, Patch, groove_patches
from grooveforge.outputs.solids.scene import OVERRUN, Placed, Prism, Turned, prisms
from grooveforge.parts.features import Feature
from grooveforge.parts.part import Part
from grooveforge.version import VERSION
from postprocessors.text import to_ascii

Shape = Any  # OpenCASCADE's bindings have no types
_SEWN = 10 * PATCH_ERROR
_STRAIGHT = 1e-6  # mm that an arc may bow, and be a line
_UP = gp_Dir(0, 0, 1)


def _point(place: complex, z: float) -> Shape:
    return gp_Pnt(place.real, place.imag, z)


def _wire(loop: Contour, z: float) -> Shape:
    loop, wire = loop.tidied().in_quarters(), BRepBuilderAPI_MakeWire()
    ends, count = [_point(place, z) for place in loop.points[:-1].tolist()], len(loop.sweeps)
    corners, middles = (
        [BRepBuilderAPI_MakeVertex(end).Vertex() for end in ends],
        loop.along(np.arange(count), np.full(count, 0.5)),
    )
    for index, bow in enumerate(np.abs(loop.sweeps * loop.lengths / 8).tolist()):
        after = (index + 1) % count
        arc = (
            [GC_MakeArcOfCircle(ends[index], _point(middles[index], z), ends[after]).Value()] if bow > _STRAIGHT else []
        )
        wire.Add(BRepBuilderAPI_MakeEdge(*arc, corners[index], corners[after]).Edge())
    return wire.Wire()


def _face(wires: Sequence[Shape], z: float) -> Shape:
    face = BRepBuilderAPI_MakeFace(gp_Pln(_point(0j, z), _UP), wires[0])
    for wire in wires[1:]:
        face.Add(wire)
    return face.Face()


def _prism(prism: Prism) -> Shape:
    face = _face([_wire(loop, prism.low) for loop in prism.loops], prism.low)
    return BRepPrimAPI_MakePrism(face, gp_Vec(0, 0, prism.high - prism.low)).Shape()


def _within(shape: Shape, kind: Shape) -> Iterator[Shape]:
    explorer = TopExp_Explorer(shape, kind)
    while explorer.More():
        yield explorer.Current()
        explorer.Next()


def _cut(solid: Shape, tools: Iterable[Shape]) -> Shape:
    objects, cutters, cut = List_TopoDS_Shape(), List_TopoDS_Shape(), BRepAlgoAPI_Cut()
    objects.Append(solid)
    for tool in tools:
        cutters.Append(tool)
    if cutters.IsEmpty():
        return solid
    cut.SetArguments(objects)
    cut.SetTools(cutters)
    cut.SetUseOBB(True)
    cut.Build()
    return cut.Shape()


def _array(kind: Shape, values: Sequence[float]) -> Shape:
    array = kind(1, len(values))
    for index, value in enumerate(values, 1):
        array.SetValue(index, value)
    return array


def _patch_faces(patch: Patch, groove: Feature) -> Iterator[Shape]:
    """Mirrored, and turned to every wave."""
    poles = Array2_gp_Pnt(1, patch.poles.shape[0], 1, patch.poles.shape[1])
    for row, column in np.ndindex(patch.poles.shape[:2]):
        poles.SetValue(row + 1, column + 1, gp_Pnt(*patch.poles[row, column].tolist()))
    knots = [_array(Array1_double, own.tolist()) for own in patch.knots]
    repeats = [_array(Array1_int, [DEGREE + 1, *[1] * (len(own) - 2), DEGREE + 1]) for own in patch.knots]
    surface = Geom_BSplineSurface(poles, *knots, *repeats, DEGREE, DEGREE)
    for half in (surface, surface.Mirrored(gp_Ax2(gp_Pnt(), gp_Dir(0, 1, 0)))):
        for wave in range(groove.path.waves):
            angle = 2 * wave * groove.path.half_wave + cmath.phase(groove.turn)
            yield BRepBuilderAPI_MakeFace(half.Rotated(gp_Ax2().Axis(), angle), _SEWN / 10).Face()


def _sewn(faces: Iterable[Shape]) -> Shape:
    sewing = BRepBuilderAPI_Sewing(_SEWN)
    for face in faces:
        sewing.Add(face)
    sewing.Perform()
    return sewing.SewedShape()


def _length(wire: Shape) -> float:
    properties = GProp_GProps()
    BRepGProp.SurfaceProperties_s(_face([wire], 0.0), properties)
    return abs(properties.Mass())


def _grooved_plate(plate: Prism, groove: Feature) -> Shape:
    """Sewn from its faces, as a boolean with so many patches is slow, and can fail without saying so."""
    trough = _sewn(face for patch in groove_patches(groove) for face in _patch_faces(patch, groove))
    rims = ShapeAnalysis_FreeBounds(trough, False, False, False).GetClosedWires()
    *_, inner, outer = sorted((TopoDS.Wire(wire) for wire in _within(rims, TopAbs_ShapeEnum.TopAbs_WIRE)), key=_length)
    edge, tops = _wire(plate.loops[0], 0.0), []
    for wires in ([edge, outer], [inner]):
        fix = ShapeFix_Face(_face(wires, 0.0))
        fix.FixOrientation()
        tops.append(fix.Face())
    sides = BRepPrimAPI_MakePrism(edge, gp_Vec(0, 0, plate.low)).Shape()
    shell = _sewn([trough, *tops, sides, _face([_wire(plate.loops[0], plate.low)], plate.low)])
    return ShapeFix_Solid().SolidFromShell(TopoDS.Shell(next(_within(shell, TopAbs_ShapeEnum.TopAbs_SHELL))))


def plate_solid(part: Part, error: float) -> Shape:
    """Without its holes from the edge."""
    plate, cuts = prisms(part, error)
    groove = next((feature for feature in part.features if feature.section), None)
    solid = _cut(_grooved_plate(plate, groove) if groove else _prism(plate), map(_prism, cuts))
    if groove:
        return solid
    # A hole's four quarters become one cylinder, which CAD can mate to.
    whole = ShapeUpgrade_UnifySameDomain(solid, True, True, False)
    whole.Build()
    return whole.Shape()


def with_side_holes(solid: Shape, part: Part) -> Shape:
    drills = []
    for side in part.side_holes:
        way = (side.end - side.start) / abs(side.end - side.start)
        axis = gp_Ax2(_point(side.start - OVERRUN * way, -part.thickness / 2), gp_Dir(way.real, way.imag, 0))
        length = abs(side.end - side.start) + OVERRUN + side.diameter / 2
        drills.append(BRepPrimAPI_MakeCylinder(axis, side.diameter / 2, length).Shape())
    return _cut(solid, drills)


def turned_solid(shape: Turned) -> Shape:
    if not shape.bands:
        return BRepPrimAPI_MakeSphere(shape.diameter / 2).Shape()

    def cylinder(low: float, high: float, diameter: float) -> Shape:
        return BRepPrimAPI_MakeCylinder(gp_Ax2(_point(0j, low), _UP), diameter / 2, high - low).Shape()

    first, *others = (
        _cut(cylinder(b.low, b.high, b.diameter), [cylinder(b.low - 1, b.high + 1, b.bore)] if b.bore else [])
        for b in shape.bands
    )
    return BRepAlgoAPI_Fuse(first, others[0]).Shape() if others else first


def sound_volume(solid: Shape) -> float:
    """NaN for one that the kernel finds fault with."""
    properties = GProp_GProps()
    BRepGProp.VolumeProperties_s(solid, properties)
    return properties.Mass() if BRepCheck_Analyzer(solid).IsValid() else math.nan


def piece_count(solid: Shape) -> int:
    return sum(1 for _ in _within(solid, TopAbs_ShapeEnum.TopAbs_SOLID))


def _name(label: Shape, name: str) -> None:
    plain = re.sub(r"[^ -~]|['\\]", "", to_ascii(name)).strip()[:60] or "drive"
    TDataStd_Name.Set_s(label, TCollection_ExtendedString(plain))


def scene_to_step(scene: Sequence[Placed], solids: Mapping[Part | Turned, Shape], title: str) -> bytes:
    """One part, or an assembly of named and placed ones. The kernel would write colours in a random order."""
    document = TDocStd_Document(TCollection_ExtendedString("XmlXCAF"))
    shapes = XCAFDoc_DocumentTool.ShapeTool_s(document.Main())
    labels, whole = {}, shapes.NewShape() if len(scene) > 1 else None
    for one in scene:
        if one.shape not in labels:
            found = list(_within(solids[one.shape], TopAbs_ShapeEnum.TopAbs_SOLID))
            label = labels[one.shape] = shapes.AddShape(found[0] if len(found) == 1 else solids[one.shape], False)
            _name(label, one.name)
        if whole is not None:
            place = gp_Trsf()
            place.SetValues(*one.matrix.ravel().tolist())
            _name(shapes.AddComponent(whole, labels[one.shape], TopLoc_Location(place)), one.name)
    if whole is not None:
        _name(whole, title)
        shapes.UpdateAssemblies()
    for printer in Message.DefaultMessenger_s().Printers():
        printer.SetTraceLevel(Message_Gravity.Message_Fail)
    writer = STEPCAFControl_Writer()
    writer.Transfer(document)
    with tempfile.TemporaryDirectory() as folder:
        writer.Write(str(Path(folder, "solid.step")))
        text = Path(folder, "solid.step").read_text("latin-1")
    # With no date, one job always gives the same file.
    header = f"FILE_NAME('','',(''),(''),'Open CASCADE','Written by grooveforge {VERSION}','');"
    text = re.sub(r"FILE_NAME\(.*?\);", header, text, count=1, flags=re.DOTALL)
    occurrences = iter(range(1, len(scene) + 1))
    return re.sub(
        r"(NEXT_ASSEMBLY_USAGE_OCCURRENCE\(\s*')\d+", lambda start: f"{start[1]}{next(occurrences)}", text
    ).encode("latin-1")
