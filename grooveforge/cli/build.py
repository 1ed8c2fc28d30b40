"""`build`: every file of a job."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from grooveforge.cli import console
from grooveforge.cli.options import FILE, job_argument, post_option, takes_job
from grooveforge.cli.summaries import program_summary
from grooveforge.job.earlier_files import stale_findings
from grooveforge.job.files import write_folder

if TYPE_CHECKING:
    from grooveforge.pipeline.job_model import Model


@click.command()
@takes_job
@job_argument
@click.option("-o", "--output", type=FILE, required=True, help="The folder to write into.")
@post_option
@click.option("--drawings", is_flag=True, help="Also each part's dimensioned drawing, as DXF and PDF.")
@click.option("--solids", is_flag=True, help="Also each part and the assembly as STL, 3MF and, with the extra, STEP.")
def build(model: "Model", output: Path, drawings: bool, solids: bool) -> None:
    """Write every part's program, DXF and plot, and the setup sheet.

    \b
    Example:
      grooveforge build plate.toml -o out
    """
    from grooveforge.outputs.build import build_files
    from grooveforge.outputs.text import drive_sections, part_rows

    model.check_every_setup()
    with console.progress("Building") as progress:
        built = build_files(model, progress, drawings=drawings, solids=solids)
    written = write_folder(output, built.files)
    console.warn((*model.warnings, *(finding for posted in built.programs for finding in posted.findings)))
    console.warn(built.findings)
    console.warn(stale_findings(written))
    design = drive_sections(model) or {"design": part_rows(model, model.parts[0])}
    summaries = [console.sections(design), *(program_summary(model, posted) for posted in built.programs)]
    console.emit("\n\n".join([*summaries, f"Wrote {', '.join(sorted(built.files))} in {output}"]))
