"""What carries a drive's load, as the ratings need to know it. Parts go by their names."""

from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from grooveforge.catalogue.bearings import Bearing
from grooveforge.catalogue.shafts import Motor, Shaft
from grooveforge.geometry.arrays import Floats
from grooveforge.parts.features import Feature


class FarEnd(Enum):
    FREE = auto()
    TIED = auto()  # to the other pins, by a ring that floats
    HELD = auto()  # in a second plate that is fixed to the first


class Support(NamedTuple):
    """Pins that stand in a plate."""

    name: str
    diameter: float
    part: str
    socket: float  # the length within the plate
    levers: tuple[float, ...]  # from the plate's face to the middle of each disc or groove
    far_end: FarEnd = FarEnd.FREE
    span: float = 0.0  # to that end


class Rolling(NamedTuple):
    """How a pin or roller meets its load. A plain one slides at its rim, and a sleeve at its axle."""

    share: float = 1.0  # of the rim's speed
    bearing: Bearing | None = None  # that it is


class Cam(NamedTuple):
    """What pushes a wave drive's elements, and the cage that they push on."""

    radius: float
    part: str | None  # None for a bearing's own outer ring
    is_solid: bool  # it turns with the shaft
    cage: str
    finger_modulus: float  # mm³; the section between two slots
    levers: tuple[float, ...]  # from the fingers' roots to each row


class Mesh(NamedTuple):
    """Elements that bear on one profile, or on several alike that share its load."""

    name: str
    feature: Feature
    parts: tuple[str, ...]  # that have the profile
    starts: Floats  # each element's t at θ = 0, with a row for each disc, satellite or row
    rate: float  # dt/dθ
    share: float  # of the output's torque that the profile carries, and so of its play that reaches the output
    diameter: float
    length: float | None  # of line contact; None for balls
    radial_clearance: float = 0.0  # by which the profile's radius is less than the elements'
    slack: float = 0.0  # by which an element can give way in its seat
    rolling: Rolling = Rolling()
    mate: str | None = None  # the part whose teeth stand in for steel elements
    support: Support | None = None
    seat: str | None = None  # the part whose flat-floored sockets hold its balls
    cam: Cam | None = None
    loads_eccentric: bool = True

    def gaps(self, t: Floats, clearance: float) -> Floats:
        """Between the wall and an element at each t, with no load."""
        path = self.feature.path
        normal = replace(path, radius=path.radius + self.radial_clearance).frame(t).normal
        return clearance + self.radial_clearance * (normal * np.exp(-1j * t)).real


class OutputPins(NamedTuple):
    """A flange's pins in the oversized holes of the first mesh's discs."""

    number: int
    radius: float  # that they stand on
    diameter: float
    play: float  # on the holes' diameter
    rolling: Rolling
    support: Support


class Eccentrics(NamedTuple):
    """The bearing under each disc, satellite or row."""

    bearing: Bearing | None  # if the job names one
    seat: float  # its outside diameter
    rate: float  # its turns for one of the input
    crank_distance: float = 0.0  # where two cranks share a satellite


class Journal(NamedTuple):
    name: str
    bearing: Bearing
    z: float


class Dowels(NamedTuple):
    """Two that pass the output's torque from one plate to another."""

    name: str
    diameter: float
    radius: float
    parts: tuple[str, ...]
    length: float  # the least within either


class Mounting(NamedTuple):
    """What a complete drive adds."""

    shaft: Shaft
    journals: tuple[Journal, Journal]
    stations: tuple[tuple[float, complex], ...]  # where each layer of each mesh loads the shaft, and its throw
    eccentric: str
    flat_length: float  # within all the eccentrics
    output_bearing: Bearing
    dowels: tuple[Dowels, ...]
    motor: Motor | None
