"""How elastic contacts with gaps share a torque."""

import numpy as np

from grooveforge.geometry.arrays import Floats

POSITIONS = 97  # through one cycle; a prime, so that no element count samples one phase over and over


def share_torque(torque: float, arm: Floats, gap: Floats, stiffness: Floats, power: float) -> tuple[Floats, Floats]:
    """A row for each position, and a column for each contact. Gives the forces, and the turn that makes them."""
    # Newton's method falls steadily to the root from the lag at which the best contact alone would do.
    best, longest = (np.arange(len(arm)), arm.argmax(axis=1)), arm.max(axis=1)
    lag = (gap[best] + (torque / longest / stiffness[best]) ** (1 / power)) / longest
    for _ in range(100):
        approach = np.maximum(lag[:, None] * arm - gap, 0)
        rate = stiffness * approach ** (power - 1) * (approach > 0)
        force = rate * approach
        excess = (force * arm).sum(axis=1) - torque
        if excess.max() < 1e-9 * torque:
            break
        lag = lag - excess / (power * rate * arm**2).sum(axis=1)
    return force, lag


def free_turn(arm: Floats, gap: Floats) -> Floats:
    """At each position, before any contact closes."""
    return np.where(arm > 0, gap / np.maximum(arm, 1e-300), np.inf).min(axis=1)
