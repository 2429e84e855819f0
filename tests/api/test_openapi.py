import subprocess
import sys

from ddsolve.operations import OPERATIONS
from ddsolve.zdd.queries import QUERIES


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
    # A schema cannot say that a file is a graph, or that a label is one of its vertices.
    command = [sys.executable, "-m", "schemathesis.cli", "run", f"{service.url}/openapi.json"]
    command += [
        "--exclude-checks",
        "positive_data_acceptance",
        "--seed",
        "1",
        "--max-examples",
        "3",
    ]
    command += ["--phases", "examples,fuzzing", "--no-color"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stdout + run.stderr
