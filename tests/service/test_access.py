"""Keys and teams, and the rules for a service that has no keys."""

import json

import psycopg
import pytest

from app.access.loopback import foreign_sign
from benchmarks.service_runner import Client, Served, run_lotsmith
from tests.service.checks import refusal
from tests.service.orders import small_order


@pytest.fixture(scope="module")
def keyed(tmp_path_factory):
    with Served(tmp_path_factory.mktemp("keyed"), workers=0, max_queued_jobs=5) as service:
        service.keys = {
            team: json.loads(service.run("keys", "create", "--json", "--team", team, *flags).stdout)
            for team, *flags in (["north"], ["south"], ["ops", "--operator"])
        }
        service.north, service.south, service.ops = (Client(service.url, key["key"]) for key in service.keys.values())
        yield service


def operations(client):
    return [(method, path) for path, item in client.fetch("/openapi.json")["paths"].items() for method in item]


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "shop.example"},
        {"Host": "127.0.0.1.shop.example:8000"},
        {"Origin": "https://shop.example"},
        {"Origin": "http://localhost:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "iframe"},
    ],
    ids=str,
)
def test_without_keys_another_sites_page_is_refused(idle, headers):
    for method, path in (("GET", "/v1/jobs"), ("POST", "/v1/jobs"), ("GET", "/"), ("GET", "/metrics")):
        assert "Without API keys" in refusal(idle.client.request(method, path, headers=headers), 403)[""]


def test_without_keys_the_local_user_is_served(idle):
    link = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}
    for headers in ({"Origin": idle.url}, {"Host": "localhost:8000"}, {"Host": "[::1]:8000"}, link):
        assert idle.client.get("/v1/jobs", headers=headers).status_code == 200


def test_without_keys_another_machine_is_refused_whatever_it_claims():
    assert "another machine" in foreign_sign("192.0.2.7", "GET", {"host": "localhost"})


def test_without_keys_the_api_refuses_to_listen_beyond_loopback(idle):
    done = run_lotsmith("api", "--host=0.0.0.0", "--port=0", database_url=idle.database_url, broker_url=idle.broker_url)
    assert (done.returncode, "keys create" in done.stderr) == (2, True)


def test_every_route_but_the_health_checks_needs_a_key(keyed):
    wrong = Client(keyed.url, "lsk_wrong")
    for method, path in operations(keyed.client):
        for client in (keyed.client, wrong):
            status = client.request(method, path.format(job_id="x", batch_id="x")).status_code
            assert status == (200 if path in ("/healthz", "/readyz") else 401), path


def test_a_team_sees_only_its_own_on_every_route(keyed):
    batch = keyed.north.post("/v1/batches", json={"orders": [small_order()]}).json()
    ids = {"batch_id": batch["id"], "job_id": batch["jobs"][0]["id"]}
    on_one_thing = [(method, path.format(**ids)) for method, path in operations(keyed.client) if "{" in path]
    assert len(on_one_thing) > 15
    for method, path in on_one_thing:
        refusal(keyed.south.request(method, path), 404)
    for filters in ({"team": "north"}, {"batch_id": batch["id"]}):
        assert keyed.south.fetch("/v1/jobs", **filters)["jobs"] == []
    assert keyed.north.job(ids["job_id"])["state"] == "queued"


def test_an_operator_sees_all_and_the_metrics(keyed):
    job_id = keyed.north.submit(small_order())
    assert keyed.ops.job(job_id)["team"] == keyed.ops.post(f"/v1/jobs/{job_id}/rerun").json()["team"] == "north"
    assert keyed.ops.get("/metrics").status_code == 200
    assert "operator" in refusal(keyed.north.get("/metrics"), 403)[""]


def test_idempotency_keys_and_the_queue_cap_are_per_team(keyed):
    def post(client, key):
        return client.post("/v1/jobs", json=small_order(), headers={"Idempotency-Key": key})

    assert [post(keyed.south, str(number)).status_code for number in range(6)] == [202] * 5 + [429]
    assert post(keyed.ops, "0").json()["team"] == "ops"


def test_keys_are_neither_stored_nor_listed_nor_logged(keyed):
    with psycopg.connect(keyed.database_url) as connection:
        stored = str(connection.execute("SELECT * FROM api_keys").fetchall())
    listed = keyed.run("keys", "list").stdout
    for key in keyed.keys.values():
        assert key["id"] in stored and key["id"] in listed
        assert key["key"] not in stored + listed + keyed.output()


def test_revoking_the_only_key_ends_its_access_and_leaves_the_service_locked(start_service, tmp_path):
    key = json.loads(run_lotsmith("keys", "create", "--json", data_dir=tmp_path / "data").stdout)
    service = start_service(workers=0)
    owner = Client(service.url, key["key"])
    assert owner.get("/v1/jobs", headers={"Host": "lotsmith.example"}).status_code == 200
    assert service.run("keys", "revoke", key["id"]).returncode == 0
    assert [client.get("/v1/jobs").status_code for client in (owner, service.client)] == [401, 401]
    assert service.run("keys", "revoke", "nonsense").returncode == 2
