"""`sweep` and `design` from Python give what the commands give."""

import csv
import json

import pytest
from jobs import SAMPLE, run

import grooveforge


def test_sweep_gives_the_rows_of_the_table():
    rows = grooveforge.sweep(grooveforge.load_job(SAMPLE), "eccentricity=0.2:1.4:3")
    table = list(csv.DictReader(run("sweep", SAMPLE, "--vary=eccentricity=0.2:1.4:3").stdout.splitlines()))
    assert [row.pop("status") for row in rows] == [row.pop("status") for row in table] == ["ok", "ok", "path loops"]
    for row, cells in zip(rows, table, strict=True):
        assert row == pytest.approx({name: float(cell) if cell else None for name, cell in cells.items()})


def test_design_gives_the_commands_data_and_jobs_that_load():
    found = grooveforge.design(11, 70, type="cycloid-pin", ratio_tolerance=1)
    command = run("design", "--ratio=11", "--diameter=70", "--type=cycloid-pin", "--ratio-tolerance=1", "--json")
    assert json.loads(json.dumps(found)) == json.loads(command.stdout)
    assert grooveforge.load_job(found["designs"][0]["job"]).parts


def test_design_names_an_option_that_it_does_not_know():
    with pytest.raises(grooveforge.InputError, match="torque"):
        grooveforge.design(11, 70, torqe=5)
