"""The gap between a disc and its ring, along one tooth."""

import numpy as np
from matplotlib.figure import Figure

from grooveforge.drives.assembly import Drive
from grooveforge.outputs.palette import COLOURS, INK
from grooveforge.outputs.plots import style
from grooveforge.units import Units


def gap_figure(drive: Drive, name: str, units: Units) -> Figure:
    figure = style.new_figure(8, 4.6, f"{name}: the gap along a tooth")
    axes, share = figure.subplots(), np.linspace(0, 1, 401)
    for mesh, colour in zip(drive.meshes, COLOURS, strict=False):
        gaps = mesh.gaps((2 * share - 1) * mesh.feature.path.half_wave, drive.clearance) / units.size
        label = f"{mesh.name}: {units.number(gaps.min() * units.size)} to {units.show(gaps.max() * units.size)}"
        axes.plot(share, gaps, color=colour, label=label)
    axes.axhline(0, color=INK, linewidth=0.8)
    axes.set_xticks(np.linspace(0, 1, 5), ["root", "flank", "tip", "flank", "root"])
    axes.set(xlim=(0, 1), ylabel=f"gap, normal to the wall ({units.symbol})")
    axes.grid(alpha=0.3)
    axes.legend(frameon=False)
    return figure
