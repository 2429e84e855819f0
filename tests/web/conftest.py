"""One tab of a real Chromium for all tests. Any error that it logs fails the test."""

import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.web.tab import PATIENCE_MILLISECONDS, Tab

QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="module")
def shared_tab():
    """Not for the session: Playwright keeps an event loop running, which asyncio tests refuse."""
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        pytest.skip("needs chromium on PATH")
    expect.set_options(timeout=PATIENCE_MILLISECONDS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=QUIET)
        yield Tab(browser.new_page())
        browser.close()


@pytest.fixture
def tab(shared_tab, service):
    """The page, newly loaded. A new tab for each test would cost more than the test."""
    shared_tab.visit(service)
    yield shared_tab
    assert shared_tab.take_faults() == []
