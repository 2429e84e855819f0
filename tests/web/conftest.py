"""One real Chromium for all tests, and for each a fresh tab that must log no error."""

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
def browser():
    """Not for the session: Playwright keeps an event loop running, which asyncio tests refuse."""
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        pytest.skip("needs chromium on PATH")
    expect.set_options(timeout=PATIENCE_MILLISECONDS)
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=path, args=QUIET)
        yield launched
        launched.close()


@pytest.fixture
def open_tab(browser):
    """Opens the page of a service. Keywords describe the device."""
    tabs = []

    def opened(service, **device):
        tabs.append(Tab(browser.new_context(**device), service.url))
        return tabs[-1]

    yield opened
    faults = [fault for tab in tabs for fault in tab.close()]
    assert faults == []


@pytest.fixture
def tab(open_tab, service):
    return open_tab(service)
