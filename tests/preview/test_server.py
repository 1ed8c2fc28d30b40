"""What the preview's server answers, and to whom."""

import pytest
from jobs import SAMPLE

from grooveforge.job.reading import read_spec
from grooveforge.preview.jobs import Start
from grooveforge.preview.server import listening_server, make_app

OWN = "http://127.0.0.1:8731"


@pytest.fixture(scope="module")
def client():
    return make_app(Start.of(read_spec(SAMPLE, {})), 8731).test_client()


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({}, 200),
        ({"Origin": OWN}, 200),
        ({"Origin": "http://other.example"}, 403),
        ({"Origin": "null"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Host": "other.example:8731"}, 403),
    ],
)
def test_only_its_own_page_is_answered(client, headers, status):
    assert client.get("/api/start", base_url=OWN, headers=headers).status_code == status


def test_an_oversize_request_is_refused(client):
    assert client.post("/api/open", base_url=OWN, json={"text": "#" * 2**20}).status_code == 413


def test_only_the_pages_own_files_are_served(client):
    assert client.get("/../server.py", base_url=OWN).status_code == 404


def test_a_drawing_that_the_job_did_not_name_is_not_read(client):
    text = SAMPLE.read_text() + '\n[outline]\ndxf = "other.dxf"\n'
    refusal = client.post("/api/picture", base_url=OWN, json={"text": text}).json["refusal"]
    assert refusal["key"] == "outline.dxf" and "named at the start" in refusal["message"]


def test_it_listens_on_this_machine_alone():
    server = listening_server(Start.of(read_spec(SAMPLE, {})), 0, or_any=False)
    with server.socket:
        assert server.socket.getsockname()[0] == "127.0.0.1"
