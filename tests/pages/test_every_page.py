"""What must hold on all pages, tried with an order of 25 sizes whose every name is markup."""

import pytest
from playwright.sync_api import expect

from tests.pages.steps import start_order

MARKUP = '"><i class=injected>&amp;</i>{{7*7}}'
SIZES = [MARKUP, *(f"{number / 2:g}" for number in range(8, 32))]
UNLABELLED = """[...document.querySelectorAll("input:not([type=hidden]), select, textarea")]
    .filter(control => !control.labels.length && !control.ariaLabel).map(control => control.outerHTML)"""
REPEATED_IDS = (
    "[...document.querySelectorAll('[id]')].map(each => each.id).filter((id, at, ids) => ids.indexOf(id) < at)"
)
SIDEWAYS = "document.documentElement.scrollWidth - document.documentElement.clientWidth"


@pytest.fixture(scope="module")
def addresses(browser, served):
    order = {
        "name": MARKUP,
        "sizes": SIZES,
        "branches": [{"id": f"{MARKUP}{at}", "demand": [(at + size) % 3 for size in range(25)]} for at in range(3)],
        "what_if": {"sweep_up_to": 2, "current_lot_types": [[1] * 25]},
        "options": {"time_limit_seconds": 5},
    }
    body = {"name": MARKUP, "external_id": MARKUP, "orders": [order, order | {"what_if": None}]}
    batch = served.client.post("/v1/batches", json=body).raise_for_status().json()
    first, second = (served.client.finished(job["id"])["id"] for job in batch["jobs"])
    return {
        "job": f"/jobs/{first}",
        "point": f"/jobs/{first}?packs=1",
        "again": f"/jobs/{first}/again",
        "batch": f"/batches/{batch['id']}",
        "list": "/jobs?search=injected",
        "compare": f"/compare?job={first}&job={second}",
    }


def assert_sound(page):
    assert page.locator(".injected").count() == 0
    assert page.evaluate(UNLABELLED) == []
    assert page.evaluate(REPEATED_IDS) == []
    for width, media in ((1280, "screen"), (360, "screen"), (700, "print")):
        page.set_viewport_size({"width": width, "height": 800})
        page.emulate_media(media=media)
        assert page.evaluate(SIDEWAYS) == 0, f"{media} at {width}"


@pytest.mark.parametrize("name", ["job", "point", "again", "batch", "list", "compare"])
def test_text_stays_text_and_the_page_fits_a_laptop_a_phone_and_paper(page, addresses, name):
    policy = page.goto(addresses[name]).headers["content-security-policy"]
    assert "default-src 'none'" in policy and "unsafe" not in policy
    expect(page.locator("main")).to_contain_text(MARKUP)
    assert_sound(page)


def test_the_preview_is_as_sound(page):
    start_order(page, [["Branch", *SIZES], [MARKUP, *[1] * 25], ["Other", *[2] * 25]], "markup.xlsx")
    page.get_by_text("Correct how the table is read").click()
    expect(page.locator("#as-read")).to_contain_text(MARKUP)
    assert_sound(page)


@pytest.mark.parametrize(
    ("address", "status"),
    [("/operations", 200), ("/nowhere", 404), ("/jobs/7", 404), ("/compare", 422), ("/jobs?search=%00", 422)],
)
def test_other_pages_and_refusals_are_as_sound(page, address, status):
    assert page.goto(address).status == status
    expect(page.get_by_role("heading", level=1)).to_be_visible()
    assert_sound(page)
