"""What an ERP relies on while jobs wait: idempotency, references, paging and cheap polling."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from uuid import uuid4

from sqlalchemy import text

from tests.service.checks import metric, refusal, streamed
from tests.service.orders import small_order

TABLE = b"branch,S,M\n01,2,3\n02,4,4\n"


def post(idle, key, **body):
    return idle.client.post("/v1/jobs", headers={"Idempotency-Key": key}, **body)


def test_twins_that_arrive_at_once_make_one_job(idle):
    with ThreadPoolExecutor(12) as pool:
        answers = list(pool.map(lambda _: post(idle, "twin", json=small_order()), range(12)))
    [job] = idle.client.fetch("/v1/jobs")["jobs"]
    assert {(answer.status_code, answer.json()["id"]) for answer in answers} == {(202, job["id"])}


def test_the_same_key_with_another_body_is_refused(idle):
    post(idle, "once", json=small_order()).raise_for_status()
    for other in (small_order(max_lot_types=1), small_order(external_id="PO-1")):
        assert "Idempotency-Key" in refusal(post(idle, "once", json=other))[""]


def test_a_repeated_upload_is_the_same_job_though_its_boundary_differs(idle):
    first, second = (post(idle, "upload", files={"demand": TABLE}).json() for _ in range(2))
    assert first["id"] == second["id"]


def test_a_full_queue_refuses_new_jobs_but_still_answers_a_repeat(idle):
    first = post(idle, "first", json=small_order()).json()
    with ThreadPoolExecutor(10) as pool:
        answers = list(pool.map(lambda _: idle.client.post("/v1/jobs", json=small_order()), range(10)))
    assert sorted(answer.status_code for answer in answers) == [202] * 7 + [429] * 3
    full = idle.client.post("/v1/jobs", json=small_order())
    assert "the limit is 8" in refusal(full, 429)[""]
    assert full.headers["Retry-After"]
    assert post(idle, "first", json=small_order()).json()["id"] == first["id"]


def test_jobs_move_up_the_queue(idle):
    ids = [idle.client.submit(small_order()) for _ in range(3)]
    assert [idle.client.job(each)["queue_position"] for each in ids] == [1, 2, 3]
    assert idle.client.post(f"/v1/jobs/{ids[0]}/cancel").json()["state"] == "cancelled"
    assert [idle.client.job(each)["queue_position"] for each in ids] == [None, 1, 2]
    assert metric(idle.client, "lotsmith_queue_depth") == 2
    assert metric(idle.client, "lotsmith_queue_oldest_seconds") > 0
    assert "cancelled" in refusal(idle.client.get(f"/v1/jobs/{ids[0]}/result"), 409)[""]
    assert "queued" in refusal(idle.client.get(f"/v1/jobs/{ids[1]}/result"), 409)[""]


def test_pages_neither_skip_nor_repeat_while_jobs_come_and_go(idle):
    ids = [idle.client.submit(small_order()) for _ in range(5)]
    first = idle.client.fetch("/v1/jobs", limit=2)
    idle.client.submit(small_order())
    idle.client.delete(f"/v1/jobs/{ids[3]}")
    rest = idle.client.fetch("/v1/jobs", limit=3, cursor=first["next_cursor"])
    assert [job["id"] for job in first["jobs"] + rest["jobs"]] == ids[::-1]
    assert rest["next_cursor"] is None


def test_filters_take_text_as_text(idle):
    odd = idle.client.submit(small_order(name="100% Wool'; --", external_id="PO_1"))
    plain = idle.client.submit(small_order(name="1000 wool", external_id="PO-1"))
    idle.client.post(f"/v1/jobs/{plain}/cancel")

    def found(**filters):
        return [job["id"] for job in idle.client.fetch("/v1/jobs", **filters)["jobs"]]

    assert found(external_id="PO_1") == found(search="0% wool'") == found(search="o_1") == [odd]
    assert found(search="WOOL") == [plain, odd]
    assert found(state="cancelled") == [plain]
    assert "/query/stat" in refusal(idle.client.get("/v1/jobs?stat=queued"))


def test_polls_that_arrive_together_each_get_their_own_answer(idle):
    ids = [*(idle.client.submit(small_order()) for _ in range(7)), str(uuid4())] * 20
    with ThreadPoolExecutor(32) as pool:
        answers = list(pool.map(lambda job_id: idle.client.get(f"/v1/jobs/{job_id}").json(), ids))
    assert [answer.get("id", answer["status"]) for answer in answers] == [*ids[:7], 404] * 20


def test_an_unchanged_job_is_not_sent_again(idle):
    path = f"/v1/jobs/{idle.client.submit(small_order())}"
    first = idle.client.get(path)
    held = {"If-None-Match": first.headers["ETag"]}
    unchanged = idle.client.get(path, headers=held, params={"wait": 0.2})
    assert (unchanged.status_code, unchanged.headers["Retry-After"]) == (304, "1")
    idle.client.post(f"{path}/cancel")
    assert idle.client.get(path, headers=held).json()["state"] == "cancelled"


def test_waiting_clients_hold_no_connection_and_all_hear_of_the_end(idle, store):
    path = f"/v1/jobs/{idle.client.submit(small_order())}"
    with ThreadPoolExecutor(40) as pool, ExitStack() as open_streams:
        polls = [pool.submit(idle.client.fetch, path, wait=60) for _ in range(40)]
        requests = (idle.client.stream("GET", f"{path}/events", headers={"Accept": "text/event-stream"}) for _ in polls)
        streams = [streamed(open_streams.enter_context(request).iter_lines()) for request in requests]
        assert {next(stream)["kind"] for stream in streams} == {"queued"}
        with store.database.read() as connection:
            clients = connection.scalar(text("SELECT count(*) FROM pg_stat_activity WHERE datname IS NOT NULL"))
        assert clients < 20
        assert not any(poll.done() for poll in polls)
        idle.client.post(f"{path}/cancel")
        assert {poll.result()["state"] for poll in polls} == {"cancelled"}
        assert {list(stream)[-1]["kind"] for stream in streams} == {"finished"}


def test_validation_states_rules_count_and_warnings_and_queues_nothing(idle):
    order = small_order(total_supply={"min": 100, "max": 200})
    del order["max_lot_types"]
    answer = idle.client.post("/v1/validate", json=order).json()
    assert answer["rules"]["max_lot_types"] == 3
    assert answer["applicable_lot_types"] == 7 + 6  # Lots of three pieces, and of four.
    assert [warning["pointer"] for warning in answer["warnings"]] == ["/total_supply"]
    assert idle.client.fetch("/v1/jobs")["jobs"] == []
