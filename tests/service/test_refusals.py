"""Bad input gets a 4xx that names the place and the cause."""

import json
import socket

import pytest

from benchmarks.service_runner import run_lotsmith
from tests.service.checks import refusal
from tests.service.orders import small_order

JSON = {"Content-Type": "application/json"}
TABLE = b"branch,S,M\n01,2,3\n02,4,4\n"


def branches(*rows):
    return [{"id": str(number), "demand": row} for number, row in enumerate(rows)]


@pytest.mark.parametrize(
    ("changes", "pointer", "cause"),
    [
        ({"branches": branches([1, 2, 3], [1, 2])}, "/branches/1/demand", "2 demand values"),
        ({"branches": branches([1, -2, 3])}, "/branches/0/demand/1", "greater than or equal to 0"),
        ({"branches": branches([1, 2, float("nan")])}, "/branches/0/demand/2", "finite"),
        ({"branches": branches([float("inf"), 2, 3])}, "/branches/0/demand/0", "finite"),
        ({"branches": branches([1e13, 2, 3])}, "/branches/0/demand/0", "the limit is"),
        ({"branches": branches([1, 2, 3]) * 2}, "/branches/1/id", "twice"),
        ({"branches": branches(*[[1, 2, 3]] * 101)}, "/branches", "the limit is 100"),
        ({"sizes": [str(size) for size in range(65)]}, "/sizes", "the limit is 64"),
        ({"pieces_per_lot": {"min": 7, "max": 9}}, "/pieces_per_lot", "No lot-type fits"),
        ({"max_lot_types": 21}, "/max_lot_types", "the limit is 20"),
        ({"multiplicities": list(range(101))}, "/multiplicities", "the limit is 100"),
        ({"options": {"time_limit_seconds": 1e6}}, "/options/time_limit_seconds", "the limit is"),
        ({"name": "a\0b"}, "/name", "NUL"),
        ({"external_id": "a\0b"}, "/external_id", "NUL"),
        ({"name": "\ud800"}, "", "not valid JSON"),
        ({"max_lot_type": 2}, "/max_lot_type", "not permitted"),
    ],
)
def test_a_bad_order_is_refused_at_its_field(idle, changes, pointer, cause):
    for path in ("/v1/jobs", "/v1/validate"):
        response = idle.client.post(path, content=json.dumps(small_order(**changes)), headers=JSON)
        assert cause in refusal(response)[pointer]


def test_a_fault_far_down_the_branches_keeps_its_position(api):
    order = small_order(branches=branches(*[[1, 2, 3]] * 600, [1, "2", 3]))
    assert list(refusal(api.post("/v1/jobs", json=order))) == ["/branches/600/demand/1"]


def test_a_flood_of_values_is_refused_as_a_whole(api):
    assert "far more" in refusal(api.post("/v1/jobs", json=small_order(branches=branches(["x"] * 10**6))))["/branches"]
    assert "far more" in refusal(api.post("/v1/jobs", json=small_order(catalogue=[["x"] * 1000] * 1000)))[""]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (b"", "not valid JSON"),
        (b'{"name": "\xff"}', "not valid JSON"),
        (b'{"sizes": ["S"]', "line 1"),
        (b"[1]", "must be an object"),
        (b'{"name": ' + b"[" * 50_000, "nested deeper"),
        (b'{"max_lot_types": ' + b"9" * 5000 + b"}", "not valid JSON"),
    ],
    ids=["empty", "not UTF-8", "cut off", "a list", "deep", "huge number"],
)
def test_broken_json_is_refused(idle, body, cause):
    assert cause in refusal(idle.client.post("/v1/jobs", content=body, headers=JSON))[""]


def test_brackets_in_text_and_a_byte_order_mark_are_fine(idle):
    name = '\\"' + "[{" * 40 + "\\"
    body = b"\xef\xbb\xbf" + json.dumps(small_order(name=name)).encode()
    assert idle.client.post("/v1/jobs", content=body, headers=JSON).json()["name"] == name


@pytest.mark.parametrize("media_type", ["application/json", "multipart/form-data; boundary=b"])
def test_a_chunked_body_is_refused_at_the_limit_without_waiting_for_its_end(idle, media_type):
    head = f"POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\nContent-Type: {media_type}\r\nTransfer-Encoding: chunked"
    chunk = b'--b\r\nContent-Disposition: form-data; name="demand"; filename="a"\r\n\r\n' + b" " * 200_001
    with socket.create_connection(("127.0.0.1", idle.client.base_url.port), timeout=30) as connection:
        connection.sendall(f"{head}\r\n\r\n{len(chunk):x}\r\n".encode() + chunk + b"\r\n")
        assert connection.recv(100).startswith(b"HTTP/1.1 413")


def test_a_body_that_is_declared_too_large_is_refused(idle):
    assert "200,000 bytes" in refusal(idle.client.post("/v1/jobs", content=b" " * 200_001, headers=JSON), 413)[""]


def test_another_media_type_is_told_what_to_send(idle):
    assert "application/json" in refusal(idle.client.post("/v1/jobs", data={"sizes": "S"}), 415)[""]


@pytest.mark.parametrize(
    ("files", "fields", "pointer", "cause"),
    [
        ({"stock": TABLE}, {}, "/demand", "named 'demand'"),
        ({"demand": TABLE, "photo": b"x"}, {}, "/photo", "No file"),
        ({"demand": TABLE}, {"max_lots": "3"}, "/max_lots", "no rule or option"),
        ({"demand": TABLE}, {"max_lot_types": ["1", "2"]}, "/max_lot_types", "twice"),
        ({"demand": TABLE}, {"max_lot_types": "three"}, "/max_lot_types", "whole number"),
        ({"demand": TABLE}, {"rules": "{"}, "/rules", "not valid JSON"),
        ({"demand": TABLE}, {"rules": '{"sizes": ["S"]}'}, "/rules/sizes", "demand table"),
        ({"demand": TABLE}, {"name": "a\0"}, "/name", "NUL"),
        ({"demand": TABLE.replace(b"4,4", b"4,many")}, {}, "/demand", "many"),
    ],
)
def test_a_bad_upload_is_refused_at_its_field(idle, files, fields, pointer, cause):
    assert cause in refusal(idle.client.post("/v1/jobs", files=files, data=fields))[pointer]


@pytest.mark.parametrize("query", ["search=%00", "external_id=%00", "cursor=abc", "limit=0", "batch_id=1"])
def test_a_bad_filter_is_refused(idle, query):
    assert list(refusal(idle.client.get(f"/v1/jobs?{query}"))) == [f"/query/{query.partition('=')[0]}"]


@pytest.mark.parametrize(
    ("command", "settings", "cause"),
    [
        ("api", {}, "Set LOTSMITH_DATABASE_URL"),
        ("worker", {"max_attempts": "many"}, "LOTSMITH_MAX_ATTEMPTS"),
        ("migrate", {"database_url": "postgresql:///x?host=/nonexistent"}, "Cannot use the database"),
    ],
)
def test_a_bad_setting_exits_with_2_and_no_traceback(command, settings, cause):
    done = run_lotsmith(command, *["--port=0"] * (command == "api"), **settings)
    assert (done.returncode, cause in done.stderr, "Traceback" in done.stderr) == (2, True, False)
