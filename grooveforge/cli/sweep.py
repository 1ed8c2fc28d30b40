"""`sweep`: a map of undercut."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from grooveforge.cli import console
from grooveforge.cli.options import FILE, job_argument, part_option, takes_job
from grooveforge.errors import InputError
from grooveforge.job.files import write_files

if TYPE_CHECKING:
    from grooveforge.pipeline.job_model import Model


@click.command()
@takes_job
@job_argument
@click.option(
    "--vary",
    multiple=True,
    metavar="KEY[=FROM:TO[:STEPS]]",
    help="Once or twice: waves, radius, eccentricity, element_diameter, clearance, depth, R/A or r/A.",
)
@click.option("-o", "--output", type=FILE, help="The CSV file, with a .png beside it; standard output without it.")
@click.option("--plot", type=FILE, help="The plot's own name: a .png, .svg or .pdf.")
@part_option
def sweep(model: "Model", vary: tuple[str, ...], output: Path | None, plot: Path | None, part: str | None) -> None:
    """Map undercut and tip angle over one or two keys.

    \b
    Example:
      grooveforge sweep plate.toml --vary eccentricity=0.2:1.3 --vary element_diameter=0.5:6 -o map.csv
    """
    from grooveforge.explore.undercut_map import profiled_part, read_axes, sweep, sweep_to_csv

    profiled, profile = profiled_part([model.find(part)[0]] if part else model.parts)
    units = model.spec.units
    with console.progress("Sweeping") as progress:
        result = sweep(profile, model.clearance, read_axes(vary, profile, model.clearance, units), progress)
    table = sweep_to_csv(result, units)
    files: dict[Path, str | bytes] = {output: table} if output else {}
    if plot := plot or (output.with_suffix(".png") if output and output.name else None):
        from grooveforge.outputs.plots.style import figure_to_bytes, file_format
        from grooveforge.outputs.plots.undercut_map import map_figure

        if plot == output:
            raise InputError("--output", "names the CSV file. End it in .csv, and name the picture with --plot.")
        title = f"{model.name}: {profiled.name}" if model.drive else model.name
        files[plot] = figure_to_bytes(map_figure(result, title, units), file_format(plot))
    write_files(files)
    if not output:
        console.emit(table, exact=True)
    if files:
        console.note(f"Wrote {' and '.join(map(str, files))}")
