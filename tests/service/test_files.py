"""Tables in, exports out, batches, and running again."""

import csv
import io
import json

import pytest
from python_calamine import CalamineWorkbook

from tests.service.checks import refusal
from tests.service.orders import small_order

TABLE = b"branch,S,M,L\n0001,1,2,1\n0002,2,4,2\n0003,2,1,0.5\n"
ARTICLES = b"article,branch,S,M,L\nTee,01,1,2,1\nTee,02,2,4,2\nPolo,01,3,2,1\nPolo,02,3,2,1\n"


def upload(api, path="/v1/jobs", files=None, **fields):
    response = api.post(path, files=files or {"demand": ("demand.csv", TABLE)}, data=fields)
    assert response.status_code == 202, response.text
    return response.json()


def rows(response, delimiter=","):
    return list(csv.reader(io.StringIO(response.raise_for_status().content.decode("utf-8-sig")), delimiter=delimiter))


def rerun(api, job_id, **changes):
    return api.post(f"/v1/jobs/{job_id}/rerun", json=changes).raise_for_status().json()


def order_of(api, job):
    return api.fetch(f"/v1/jobs/{job['id']}/order")


def test_flat_fields_are_laid_over_json_rules(idle):
    rules = json.dumps({"max_lot_types": 1, "pieces_per_lot": {"min": 3, "max": 9}, "costs": {"under": 2}})
    job = upload(idle.client, rules=rules, max_per_lot="5", multiplicities="1-3", external_id="PO-9", name="Tee")
    order = order_of(idle.client, job)
    assert (job["name"], job["external_id"], order["branches"][0]["id"]) == ("Tee", "PO-9", "0001")
    assert (order["max_lot_types"], order["costs"]["under"], order["multiplicities"]) == (1, 2, [1, 2, 3])
    assert order["pieces_per_lot"] == {"min": 3, "max": 5}


def test_stock_catalogue_and_todays_packs_come_as_tables(api):
    files = {
        "demand": TABLE,
        "stock": b"branch,L,M,S\n0002,0,2,1\n",
        "catalogue": b"pack,S,M,L\nA,1,2,1\nB,2,1,0\n",
        "current_lot_types": b"pack,S,M,L\nOld,1,1,1\n",
    }
    job = upload(api, files=files, min_supply="0")
    order, result = order_of(api, job), api.result(job["id"])
    assert order["branches"][1]["stock"] == [1, 2, 0]
    assert order["catalogue"] == [[1, 2, 1], [2, 1, 0]]
    assert result["comparison"]["cost_saved"] > 0


def test_a_preview_shows_the_reading_and_queues_nothing(idle):
    table = b"branch;S;M;Total\n007;1,5;2;3,5\n008;2;2;4\n"
    reading = idle.client.post("/v1/preview", files={"demand": table}).json()
    assert reading["articles"][0]["branches"][0] == {"id": "007", "demand": [1.5, 2]}
    assert reading["report"]["total_demand"] == 7.5
    assert idle.client.fetch("/v1/jobs")["jobs"] == []


def test_the_template_can_be_uploaded_as_it_is(idle):
    job = upload(idle.client, files={"demand": ("named wrongly.csv", idle.client.get("/v1/template.xlsx").content)})
    assert idle.client.fetch(f"/v1/jobs/{job['id']}/reading")["format"] == "xlsx"


def test_a_refused_table_names_the_option_that_settles_it(idle):
    files = {"demand": TABLE.replace(b"0.5", b"-1")}
    assert idle.client.post("/v1/jobs", files=files).json()["option"] == "negatives_to_zero"
    job = upload(idle.client, files=files, negatives_to_zero="true")
    assert order_of(idle.client, job)["branches"][2]["demand"] == [2, 1, 0]


def test_exports_hold_the_plan_under_a_safe_file_name(api):
    job_id = api.submit(small_order(name='Tee "ä"\r\nX-Evil: 1/../'))
    supply = api.result(job_id)["total_supply"]
    allocation = rows(api.get(f"/v1/jobs/{job_id}/allocation.csv"))
    assert sum(int(row[-1]) for row in allocation[1:]) == supply
    assert rows(api.get(f"/v1/jobs/{job_id}/allocation.csv?semicolon=true"), ";") == allocation
    assert len(rows(api.get(f"/v1/jobs/{job_id}/lot-types.csv"))) == 1 + 2 * 3
    workbook = api.get(f"/v1/jobs/{job_id}/result.xlsx")
    assert "Summary" in CalamineWorkbook.from_filelike(io.BytesIO(workbook.content)).sheet_names
    assert "x-evil" not in workbook.headers
    assert "/" not in workbook.headers["Content-Disposition"]


def test_several_articles_are_refused_with_their_names_unless_one_is_picked(idle):
    refused = idle.client.post("/v1/jobs", files={"demand": ARTICLES})
    assert (refused.status_code, refused.json()["articles"]) == (422, ["Tee", "Polo"])
    assert upload(idle.client, files={"demand": ARTICLES}, article="Polo")["name"] == "Polo"


@pytest.mark.parametrize(("path", "fields"), [("/v1/batches", {}), ("/v1/jobs", {"all_articles": "true"})])
def test_all_articles_make_a_batch_with_one_status_and_one_export(api, path, fields):
    address = f"/v1/batches/{upload(api, path, {'demand': ARTICLES}, **fields)['id']}"
    batch = api.fetch(address, wait=60)
    assert (batch["state"], batch["counts"]["succeeded"]) == ("succeeded", 2)
    assert [row[0] for row in rows(api.get(f"{address}/allocation.csv"))[1:]] == ["Tee", "Tee", "Polo", "Polo"]
    assert api.get(f"{address}/result.xlsx").content.startswith(b"PK")
    assert len(api.fetch("/v1/jobs", batch_id=batch["id"])["jobs"]) == 2


def test_a_batch_is_queued_whole_or_not_at_all(idle):
    def post(*orders):
        return idle.client.post("/v1/batches", json={"orders": orders})

    assert "/orders/1/max_lot_types" in refusal(post(small_order(), small_order(max_lot_types=0)))
    assert "'Big'" in refusal(post(small_order(), small_order(name="Big", max_lot_types=99)))["/max_lot_types"]
    assert "1 to 3" in refusal(post(*[small_order()] * 4))["/orders"]
    assert [post(*[small_order()] * 3).status_code for _ in range(3)] == [202, 202, 429]
    assert len(idle.client.fetch("/v1/jobs")["jobs"]) == 6


def test_a_batch_is_repeated_cancelled_and_deleted_as_one(idle):
    body, key = {"orders": [small_order()] * 2}, {"Idempotency-Key": "batch"}
    [address] = {idle.client.post("/v1/batches", json=body, headers=key).headers["Location"] for _ in range(2)}
    assert "not finished" in refusal(idle.client.get(f"{address}/allocation.csv"), 409)[""]
    assert idle.client.post(f"{address}/cancel").json()["state"] == "cancelled"
    assert "no plan" in refusal(idle.client.get(f"{address}/allocation.csv"), 409)[""]
    assert idle.client.delete(address).status_code == 204
    assert idle.client.fetch("/v1/jobs")["jobs"] == []


def test_a_sweep_is_an_ordinary_job(api):
    points = api.result(api.submit(small_order(what_if={"sweep_up_to": 2})))["sweep"]["points"]
    assert [point["max_lot_types"] for point in points] == [1, 2]
    assert points[0]["objective"] > points[1]["objective"] == pytest.approx(0.5)


def test_a_rerun_is_linked_to_its_parent_and_outlives_it(api):
    parent = api.finished(api.submit(small_order(external_id="PO-3")))
    child = rerun(api, parent["id"], max_lot_types=1)
    assert (child["parent_id"], child["external_id"]) == (parent["id"], "PO-3")
    assert len(api.result(child["id"])["lot_types"]) == 1
    assert "/max_lot_types" in refusal(api.post(f"/v1/jobs/{parent['id']}/rerun", json={"max_lot_types": 0}))
    api.delete(f"/v1/jobs/{parent['id']}")
    assert api.job(child["id"])["parent_id"] is None


def test_kept_lot_types_are_allocated_anew_to_new_branches(api):
    parent = api.submit(small_order())
    before = api.result(parent)
    opened = TABLE + b"0004,0,0,4\n"
    child = upload(api, f"/v1/jobs/{parent}/rerun", {"demand": opened}, keep_lot_types="true")
    after = api.result(child["id"])
    kept, ordered = (sorted(each["pieces"] for each in result["lot_types"]) for result in (after, before))
    assert kept == ordered
    assert after["assignments"][-1]["branch"] == "0004"


def test_new_demand_with_its_sizes_in_another_order_still_fits_the_parents_rules(idle):
    parent = upload(idle.client, catalogue="1,2,3")
    files = {"demand": b"branch,L,S,M\n0001,3,1,2\n", "stock": b"branch,M,L,S\n0001,1,2,0\n"}
    order = order_of(idle.client, upload(idle.client, f"/v1/jobs/{parent['id']}/rerun", files))
    assert (order["sizes"], order["catalogue"]) == (["S", "M", "L"], [[1, 2, 3]])
    assert order["branches"] == [{"id": "0001", "demand": [1, 2, 3], "stock": [0, 1, 2]}]


def test_new_demand_keeps_the_given_rules_and_derives_the_others_anew(idle):
    parent = upload(idle.client, max_lot_types="2")
    larger = b"branch,S,M,L\n0001,100,200,100\n0002,200,400,200\n0003,200,100,50\n"
    child = upload(idle.client, f"/v1/jobs/{parent['id']}/rerun", {"demand": larger})
    before, after = order_of(idle.client, parent), order_of(idle.client, child)
    assert after["max_lot_types"] == 2
    assert max(after["multiplicities"]) > max(before["multiplicities"])
    assert after["total_supply"]["min"] > before["total_supply"]["max"]
    no_plan = idle.client.post(f"/v1/jobs/{parent['id']}/rerun", json={"keep_lot_types": True})
    assert "no plan" in refusal(no_plan)["/keep_lot_types"]
