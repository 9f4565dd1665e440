import json

import pytest
from playwright.sync_api import expect

from benchmarks.service_runner import Client, Served
from tests.pages.steps import download, run, start_order
from tests.service.orders import hard_order, small_order

OPERATOR_KEY = "an-operator-key-made-up-for-this-test"


@pytest.fixture(scope="module")
def locked(browser, tmp_path_factory):
    """A service with keys, which gives up on a job whose solver dies once."""
    with Served(tmp_path_factory.mktemp("locked"), operator_key=OPERATOR_KEY, max_attempts=1) as service:
        yield service


@pytest.fixture
def page(open_browser, locked):
    return open_browser(locked)


def sign_in(page, key):
    page.get_by_label("Your key").fill(key)
    with page.expect_navigation():
        page.get_by_role("button", name="Sign in").click()


def test_a_team_signs_in_sees_only_its_own_jobs_and_is_out_once_its_key_is_revoked(page, locked):
    key = json.loads(locked.run("keys", "create", "--team=knitwear", "--json").stdout)
    with Client(locked.url, OPERATOR_KEY) as operator:
        foreign = operator.finished(operator.submit(small_order(name="Not for knitwear")))["id"]
    page.goto("/jobs?state=succeeded")
    sign_in(page, "a guess")
    expect(page.get_by_text("This key is unknown or has been revoked")).to_be_visible()
    sign_in(page, key["key"])
    expect(page).to_have_url("/jobs?state=succeeded")
    expect(page.get_by_text("No job matches")).to_be_visible()

    cookies = page.context.cookies()
    assert {(each["httpOnly"], each["sameSite"]) for each in cookies} == {(True, "Lax")}
    assert key["key"] not in json.dumps(cookies)
    start_order(page)
    own = run(page)
    assert b"0003" in download(page, "allocation.csv")
    for part in ("", "/again", "/branches", "/files/result.xlsx", "/files/result.xlsx?packs=1"):
        assert page.request.get(f"/jobs/{foreign}{part}").status == 404
    assert page.request.get(f"/compare?job={own}&job={foreign}").status == 404
    assert page.request.get("/operations").status == 403

    start_order(page)
    assert locked.run("keys", "revoke", key["id"]).returncode == 0
    page.get_by_role("button", name="Find the best packs").click()
    expect(page.get_by_role("alert")).to_contain_text("You are signed out")
    expect(page.locator("#as-read")).to_be_visible()
    page.goto(f"/jobs/{own}")
    expect(page.get_by_role("heading", level=1)).to_have_text("Sign in")


def test_signing_in_leads_only_to_own_pages_and_signing_out_ends_access(page):
    page.goto("/sign-in?next=//elsewhere.invalid/")
    expect(page.locator("[name=next]")).to_have_value("/")
    sign_in(page, OPERATOR_KEY)
    page.get_by_role("button", name="Sign out").click()
    expect(page).to_have_url("/sign-in")
    page.goto("/operations")
    expect(page.get_by_role("heading", level=1)).to_have_text("Sign in")


def test_a_post_needs_the_forms_token_and_must_come_from_this_site(page, locked):
    with Client(locked.url, OPERATOR_KEY) as operator:
        job_id = operator.finished(operator.submit(small_order()))["id"]
    page.goto(f"/jobs/{job_id}")
    sign_in(page, OPERATOR_KEY)
    delete, token = f"/jobs/{job_id}/delete", {"form_token": page.locator("[name=form_token]").first.input_value()}
    assert page.request.post(delete, form={"form_token": "0" * 64}).status == 403
    assert page.request.post(delete, form=token, headers={"Sec-Fetch-Site": "cross-site"}).status == 403
    assert page.request.get(f"/jobs/{job_id}").status == 200
    assert page.request.post(delete, form=token, max_redirects=0).status == 303
    assert page.request.get(f"/jobs/{job_id}").status == 404


def test_an_operator_sees_why_a_job_failed(page, locked):
    with Client(locked.url, OPERATOR_KEY) as operator:
        job_id = operator.submit(hard_order())
        operator.job_when(job_id, lambda job: job["status"])
        [solver] = locked.family("worker.solver_process")
        solver.kill()
        reason = operator.finished(job_id)["error"]
    page.goto("/operations")
    sign_in(page, OPERATOR_KEY)
    expect(page.locator("#failures")).to_contain_text(reason)
    page.locator("#failures").get_by_role("link", name="Scattered curves").click()
    expect(page.locator(".verdict").first).to_contain_text(reason)
    expect(page.locator("#packs")).to_be_visible()
