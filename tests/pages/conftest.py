"""A real Chromium, in which any script error, broken security policy or request to another host fails the test."""

import os
import shutil
from contextlib import ExitStack, contextmanager
from functools import cache
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.service.orders import hard_order

PATIENCE_MS = 60_000
BROWSERS = ("chromium", "chromium-browser", "google-chrome")


@cache
def _program():
    if found := next(filter(None, map(shutil.which, BROWSERS)), None):
        return found
    with sync_playwright() as playwright:
        return playwright.chromium.executable_path


def pytest_runtest_setup(item):
    if "browser" in item.fixturenames and not Path(_program()).exists():
        give_up = pytest.fail if os.environ.get("LOTSMITH_REQUIRE_BROWSER") == "1" else pytest.skip
        give_up("needs a browser: put chromium on the PATH, or run `playwright install chromium`")


@pytest.fixture(scope="package")
def browser():
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=_program()) as chromium:
        yield chromium


@contextmanager
def _watched_page(browser, url):
    with browser.new_context(base_url=url, locale="en-GB", reduced_motion="reduce") as context:
        context.set_default_timeout(PATIENCE_MS)
        page, problems = context.new_page(), []
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("console", lambda line: "Content Security Policy" in line.text and problems.append(line.text))
        page.on("request", lambda request: request.url.startswith(url) or problems.append(request.url))
        page.on("response", lambda response: response.status < 500 or problems.append(response.url))
        yield page
    assert problems == []


@pytest.fixture
def open_browser(browser):
    """Opens a page with no cookies on the given service."""
    with ExitStack() as pages:
        yield lambda service: pages.enter_context(_watched_page(browser, service.url))


@pytest.fixture
def page(open_browser, served):
    return open_browser(served)


@pytest.fixture
def solved(served):
    """Solves an order through the API, and gives the job's id."""
    return lambda order: served.client.finished(served.client.submit(order))["id"]


@pytest.fixture
def long_job(served):
    """A job that has a plan, and occupies the only worker until it is stopped."""
    job_id = served.client.submit(hard_order())
    try:
        served.client.job_when(job_id, lambda job: job["status"] == "feasible")
        yield job_id
    finally:
        served.client.delete(f"/v1/jobs/{job_id}")
