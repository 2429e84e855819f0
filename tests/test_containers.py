"""Runs the commands of docker-compose.yml as plain processes, on loopback."""

import os
import shutil
import subprocess
from contextlib import ExitStack
from pathlib import Path

import pytest
import yaml

import ddsolve
from bench.service.processes import Process, eventually, free_port

ROOT = Path(__file__).resolve().parents[1]


def test_the_compose_commands_make_a_healthy_service(tmp_path):
    if not shutil.which("redis-server"):
        pytest.skip("needs redis-server on the PATH")
    services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
    redis_port, port = str(free_port()), free_port()
    settings = {"redis_url": f"redis://127.0.0.1:{redis_port}", "port": port}
    local_redis = ["--bind", "127.0.0.1", "--port", redis_port, "--dir", str(tmp_path)]

    def is_healthy(name):
        _, program, *arguments = services[name]["healthcheck"]["test"]
        arguments = [it.replace("/opt/ddsolve", str(ROOT / "docker")) for it in arguments]
        command = [program, *(["-p", redis_port] if name == "redis" else []), *arguments]
        variables = {f"DDSOLVE_{key.upper()}": str(value) for key, value in settings.items()}
        check = subprocess.run(command, env=os.environ | variables, capture_output=True)
        return check.returncode == 0

    assert not any(map(is_healthy, services))
    with ExitStack() as stack:
        for name, service in services.items():
            command = service["command"]
            command = [*command, *local_redis] if name == "redis" else ["ddsolve", *command]
            process = stack.enter_context(Process(command, tmp_path / f"{name}.log", settings))
            process.await_log("Ready to accept|listening on|ready: ")
            eventually(lambda name=name: is_healthy(name))
        with ddsolve.Client(f"127.0.0.1:{port}") as client:
            assert client.solve([(1, 2), (2, 3)]).vertices == [1, 3]
