import subprocess
import sys

from ddsolve.operations import OPERATIONS
from ddsolve.zdd.queries import QUERIES

SCHEMATHESIS_SETTINGS = """
seed = 1
# A schema cannot say that a file is a graph, or that a label is one of its vertices.
checks.positive_data_acceptance.enabled = false

[[operations]]
include-path-regex = "^/v1/zdds/.+/"
parameters = {{ "path.id" = "{zdd_id}" }}
"""


def test_the_document_has_every_operation_and_query_with_examples_that_work(service):
    paths = service.http.get("/openapi.json").json()["paths"]
    assert {f"/v1/zdds/{{id}}/{name}" for name in QUERIES} <= paths.keys()
    for operation in OPERATIONS.values():
        content = paths[operation.route]["post"]["requestBody"]["content"]
        example = content["application/json"]["example"]
        assert (
            service.http.post(f"{operation.route}?wait=60", json=example).json()["state"] == "done"
        )


def test_schemathesis_finds_nothing(service, tmp_path):
    square = {"graph": [[1, 2], [2, 3], [3, 4], [4, 1]], "family": "forests"}
    zdd_id = service.http.post("/v1/zdds?wait=60", json=square).json()["result"]["id"]
    (tmp_path / "schemathesis.toml").write_text(SCHEMATHESIS_SETTINGS.format(zdd_id=zdd_id))
    command = [sys.executable, "-m", "schemathesis.cli", "run", f"{service.url}/openapi.json"]
    command += ["--phases", "examples,fuzzing", "--max-examples", "3", "--no-color"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stdout + run.stderr
