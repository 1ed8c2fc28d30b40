"""`dxf`: geometry or a drawing."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from grooveforge.cli import console
from grooveforge.cli.options import FILE, job_argument, part_option, takes_job
from grooveforge.job.files import write_files

if TYPE_CHECKING:
    from grooveforge.pipeline.job_model import Model


@click.command()
@takes_job
@job_argument
@click.option(
    "-o", "--output", type=FILE, required=True, help="A .dxf file, a .pdf of the drawing, or an .svg of cut paths."
)
@part_option
@click.option("--drawing", is_flag=True, help="A dimensioned sheet in place of bare geometry.")
@click.option("--cut", is_flag=True, help="Closed cut paths alone, for a laser, waterjet or wire.")
@click.option("--kerf", metavar="WIDTH", help="With --cut, move each path half of this into the waste.")
def dxf(model: "Model", output: Path, part: str | None, drawing: bool, cut: bool, kerf: str | None) -> None:
    """Write geometry for CAD, a dimensioned drawing, or paths to cut.

    \b
    Example:
      grooveforge dxf plate.toml --drawing -o plate.pdf
    """
    from grooveforge.outputs.cad.files import dxf_file

    content, findings = dxf_file(model, output, part, drawing=drawing, cut=cut, kerf=kerf)
    write_files({output: content})
    console.warn((*(model.shape_warnings if cut else model.warnings), *findings))
