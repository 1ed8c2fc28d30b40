"""The one contact model: a profile turns a little against its elements until they carry its torque."""

from typing import NamedTuple

import numpy as np

from grooveforge.drives.load_paths import Mesh
from grooveforge.geometry.arrays import Floats, Points, cross
from grooveforge.mechanics import hertz
from grooveforge.mechanics.duties import bending_give
from grooveforge.mechanics.sharing import POSITIONS, free_turn, share_torque

_TIGHTEST_CONFORMITY = 1.04  # a ball's groove is taken as at least this much wider than the ball


class Contacts(NamedTuple):
    """A row for each position of the input, and a column for each pair of an element and a wall."""

    mesh: Mesh
    theta: Floats
    t: Floats
    centres: Points  # in the profile's frame
    push: Points  # the force on the profile for each newton of normal force, in plan
    force: Floats  # N, normal to the wall
    stress: Floats  # MPa
    rubbing: Floats  # mm that each newton of normal force slides through on the wall, for a radian of input
    lag: Floats  # radians that the profile turns under load, for each position
    longest_arm: Floats  # mm, of the elements that can touch
    free: Floats  # radians that the profile turns before any element touches

    def by_layer(self, values: Floats | Points) -> Floats | Points:
        """By position, disc or row, and element. An element bears on one wall at a time, so its walls' add up."""
        return values.reshape(len(self.theta), -1, *self.mesh.starts.shape).sum(axis=1)


class MeshModel:
    """All that does not depend on the torque."""

    def __init__(self, mesh: Mesh, clearance: float, modulus: float) -> None:
        self.mesh, self._modulus, feature, r = mesh, modulus, mesh.feature, mesh.diameter / 2
        path, walls = feature.path, list(feature.walls.values())
        self._advance = 2 * path.half_wave * np.arange(POSITIONS) / POSITIONS
        t = mesh.starts.ravel() + self._advance[:, None]
        # Where undercut has removed the wall, there is no contact.
        touches = np.hstack([wall.survives(path.fold_angle(t)) for wall in walls])
        side = np.repeat([np.sign(wall.offset) for wall in walls], t.shape[1])
        self._t = np.tile(t, len(walls))
        frame = path.frame(self._t)
        # A ball bears on a slope, so only this share of its force lies in the plane.
        self.lean = abs(walls[0].offset) / feature.element_room
        self._centres, self._push = frame.point, side * frame.normal * self.lean
        self._arm = np.where(touches, np.maximum(cross(frame.point, self._push), 0), 0)
        self.carries = bool(self._arm.max(axis=1).min() >= 1e-3 * path.eccentricity)

        # 1/r less the wall's own curvature leaves 1 / (r·stretch).
        self._along = r * np.where(touches, np.maximum(1 + side * r * self.lean * frame.curvature, 1e-6), 1)
        section = max(feature.section.flank_radius, _TIGHTEST_CONFORMITY * r) if feature.section else np.inf
        self._across = 1 / (1 / r - 1 / section)
        if mesh.length is None:
            self._stiffness, self._power = hertz.point_stiffness(modulus, self._along, self._across), 1.5
        else:
            bending = min(bending_give(mesh.support, lever) for lever in mesh.support.levers) if mesh.support else 0
            give = bending + 1 / hertz.line_stiffness(modulus, mesh.length)
            self._stiffness, self._power = np.full(self._t.shape, 1 / give), 1.0
        # A preload is taken as no gap, and no more.
        self._gap = np.maximum(mesh.gaps(self._t, clearance), 0) + mesh.slack * self.lean
        # An element turns with its carrier, so its rim slides faster on the outer wall and slower on the inner.
        self._rubbing = np.abs((frame.speed + side * r * self.lean) * mesh.rate) * mesh.rolling.share
        self._free = free_turn(self._arm, self._gap)

    def loaded(self, torque: float) -> Contacts:
        """Share a torque in N·mm among the elements. The mesh must be one that `carries`."""
        force, lag = share_torque(torque, self._arm, self._gap, self._stiffness, self._power)
        stress = hertz.stress(force, self._modulus, self.mesh.length, self._along, self._across)
        theta, longest = self._advance / self.mesh.rate, self._arm.max(axis=1)
        return Contacts(
            self.mesh, theta, self._t, self._centres, self._push, force, stress, self._rubbing, lag, longest, self._free
        )
