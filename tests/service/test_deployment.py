"""API and workers as separate processes: the commands of the compose file, and an outside PostgreSQL and Redis."""

import os
import re
import secrets
import shlex
import socket
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import pytest
import redis
import yaml

from app.embedded.postgres import MAJOR_VERSION
from app.settings import PREFIX, Settings
from benchmarks.service_runner import LOTSMITH, Client, Process, eventually, run_lotsmith
from tests.service.checks import assert_finished_once
from tests.service.orders import assert_valid_plan, small_order

ROOT = Path(__file__).parents[2]
COMPOSE = (ROOT / "docker-compose.yml").read_text()
SERVICES = yaml.safe_load(COMPOSE)["services"]
DOCKERFILE = [line.split(" ", 1) for line in (ROOT / "Dockerfile").read_text().replace("\\\n", "").splitlines() if line]


@contextmanager
def own_database(server_url, options=""):
    name = f"lotsmith_test_{secrets.token_hex(4)}"
    with psycopg.connect(server_url, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name} {options}")
        try:
            yield urlsplit(server_url)._replace(path=f"/{name}").geturl()
        finally:
            connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture(params=["embedded", pytest.param("outside", marks=pytest.mark.outside)])
def settings(request):
    """An empty database and a queue of the test's own."""
    if request.param == "embedded":
        servers = request.getfixturevalue("idle")
        postgres_url, redis_url = servers.database_url, servers.broker_url
    elif not ((postgres_url := os.getenv("TEST_POSTGRES_URL")) and (redis_url := os.getenv("TEST_REDIS_URL"))):
        pytest.skip("set TEST_POSTGRES_URL and TEST_REDIS_URL")
    queue = f"lotsmith-test-{secrets.token_hex(4)}"
    with own_database(postgres_url) as url:
        yield {"database_url": url, "broker_url": redis_url, "queue_name": queue, "operator_key": secrets.token_hex(24)}
    with redis.Redis.from_url(redis_url.replace("redis+socket", "unix")) as client:
        client.delete(queue, *client.scan_iter(f"_kombu.*.{queue}"))


def test_the_commands_of_the_compose_file_run_the_service(settings, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = str(probe.getsockname()[1])

    def arguments(command):
        assert command[0] == "lotsmith"
        return [port if word == "8000" else word for word in command[1:]]

    def healthy(name):
        return run_lotsmith(*arguments(SERVICES[name]["healthcheck"]["test"][1:]), **settings).returncode == 0

    def start(name):
        return Process([*LOTSMITH, *arguments(SERVICES[name]["command"])], tmp_path / f"{name}.log", settings)

    with ExitStack() as running:
        worker = running.enter_context(start("worker"))
        worker.await_output("not migrated")
        assert not healthy("api")
        for _ in range(2):
            assert run_lotsmith(*arguments(SERVICES["migrate"]["command"]), **settings).returncode == 0
        running.enter_context(start("api"))
        client = Client(f"http://127.0.0.1:{port}", settings["operator_key"])
        eventually(lambda: client.get("/readyz").json()["workers"])
        assert healthy("api") and healthy("worker")
        job_id = client.submit(small_order())
        assert_valid_plan(small_order(), client.result(job_id))
        assert_finished_once(client, job_id)
        assert Client(f"http://127.0.0.1:{port}").get("/v1/jobs").status_code == 401
        assert worker.stop() == 0
        assert not healthy("worker")


def test_a_database_that_cannot_hold_all_text_is_refused(idle):
    with own_database(idle.database_url, "TEMPLATE template0 ENCODING LATIN1 LOCALE_PROVIDER libc") as url:
        done = run_lotsmith("migrate", database_url=url)
    assert (done.returncode, "LATIN1" in done.stderr) == (2, True)


def test_the_compose_file_follows_the_compose_specification():
    command = [sys.executable, "-m", "check_jsonschema", "--builtin-schema=vendor.compose-spec", "docker-compose.yml"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_compose_has_no_default_secret_and_publishes_only_the_api():
    secrets_used = re.findall(r"\$\{(\w*(?:PASSWORD|KEY))(..)", COMPOSE)
    assert secrets_used and {sign for _, sign in secrets_used} == {":?"}
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["api"]
    assert "container_name" not in SERVICES["worker"]


def test_compose_waits_only_on_what_it_can_observe_and_sets_only_real_settings():
    for service in SERVICES.values():
        for name, need in service.get("depends_on", {}).items():
            assert "healthcheck" in SERVICES[name] or need["condition"] == "service_completed_successfully"
    names = {name.removeprefix(PREFIX).lower() for name in SERVICES["worker"]["environment"]}
    assert names <= set(Settings.model_fields)


def test_compose_keeps_its_data_in_the_same_postgresql_as_the_embedded_one():
    assert SERVICES["postgres"]["image"] == f"postgres:{MAJOR_VERSION}"
    assert SERVICES["postgres"]["volumes"] == ["postgres:/var/lib/postgresql"]


def test_the_image_compiles_the_kernels_as_its_unprivileged_user():
    user, warm_up = DOCKERFILE.index(["USER", "10001"]), DOCKERFILE.index(["RUN", "lotsmith warm-up"])
    assert user < warm_up
    assert [word for word, _ in DOCKERFILE].count("USER") == 1
    assert run_lotsmith("warm-up").returncode == 0
    assert yaml.safe_load(dict(DOCKERFILE)["CMD"]) == SERVICES["api"]["command"]


def test_the_image_gets_every_file_that_it_copies():
    allowed = {line.removeprefix("!") for line in (ROOT / ".dockerignore").read_text().split() if line.startswith("!")}
    copied = {source for word, rest in DOCKERFILE if word == "COPY" for source in shlex.split(rest)[:-1]}
    assert copied == allowed
    assert all((ROOT / source).exists() for source in copied)
