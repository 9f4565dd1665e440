from contextlib import closing

import pytest

from app.service import Service
from app.settings import Settings
from benchmarks.service_runner import Served


@pytest.fixture
def api(served):
    return served.client


@pytest.fixture(scope="package")
def _workerless(tmp_path_factory):
    limits = {"max_queued_jobs": 8, "max_request_bytes": 200_000, "max_branches": 100, "max_batch_jobs": 3}
    folder = tmp_path_factory.mktemp("workerless")
    with Served(folder, workers=0, sweep_seconds=0.2, stale_seconds=600, retention_days=30, **limits) as service:
        yield service


@pytest.fixture
def idle(_workerless):
    """A service with low limits, no jobs and no worker, so that what is submitted stays queued."""
    for job in _workerless.client.fetch("/v1/jobs", limit=500)["jobs"]:
        _workerless.client.delete(f"/v1/jobs/{job['id']}")
    return _workerless


@pytest.fixture
def store(idle):
    """The database and queue of `idle`, for a test that plays the worker."""
    with closing(Service(Settings(database_url=idle.database_url, broker_url=idle.broker_url))) as service:
        yield service
