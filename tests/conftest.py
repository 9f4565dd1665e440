"""Fixtures for all tests: the real service, and the optional folder of shared cases."""

from contextlib import ExitStack
from pathlib import Path

import pytest

from benchmarks.service_runner import Served

SHARED = Path(__file__).resolve().parents[2] / "shared"

pytest.register_assert_rewrite("tests.solver.checks")


def pytest_runtest_setup(item):
    if item.get_closest_marker("shared") and not (SHARED / "orders").is_dir():
        pytest.skip("needs the cases in ../shared")


@pytest.fixture(scope="session")
def served(tmp_path_factory):
    """`lotsmith serve` with one worker and no keys, shared by all tests: `.url`, and `.client` for its API."""
    with Served(tmp_path_factory.mktemp("served")) as service:
        yield service


@pytest.fixture
def start_service(tmp_path):
    """Starts a service of the test's own: `start_service(workers=0, max_queued_jobs=2)`; see `Served`."""
    with ExitStack() as running:
        yield lambda *flags, **options: running.enter_context(Served(tmp_path, *flags, **options))
