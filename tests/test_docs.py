"""The examples in the README, the manual and the docstrings run, and their links lead somewhere.

Blocks marked `python` or `sh` must succeed, and those marked `pycon` must print what they show. The
blocks of a page run in order, in a folder that holds examples/, against a real service.
"""

import doctest
import importlib
import os
import re
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MODULES = [
    ".".join(path.relative_to(ROOT / "service").with_suffix("").parts)
    for path in sorted((ROOT / "service").rglob("*.py"))
    if ">>> " in path.read_text()
]
BLOCK = re.compile(r"^```(python|pycon|sh)\n(.*?)^```", re.MULTILINE | re.DOTALL)
STRICT_CURL = 'curl() { command curl --silent --show-error --fail --noproxy "*" "$@"; }\n'


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text())], ids=lambda page: page.name
)
def test_a_pages_examples_run(page, service, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)
    text = page.read_text().replace("localhost:8000", service.url.removeprefix("http://"))
    blocks, names = BLOCK.findall(text), {}
    script = "".join(code for language, code in blocks if language == "sh")
    shell = subprocess.run(["bash", "-eo", "pipefail", "-c", STRICT_CURL + script])
    assert shell.returncode == 0
    for language, code in blocks:
        if language == "python":
            exec(code, names)
        elif language == "pycon":
            session = doctest.DocTestParser().get_doctest(code, names, page.name, None, 0)
            runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
            assert not runner.run(session, clear_globs=False).failed
            names = session.globs


@pytest.mark.parametrize("module", MODULES)
def test_a_modules_docstrings_are_true(module):
    results = doctest.testmod(importlib.import_module(module), optionflags=doctest.ELLIPSIS)
    assert results.attempted
    assert not results.failed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
