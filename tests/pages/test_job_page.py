import re

from playwright.sync_api import expect

from tests.pages.steps import SHOPS, download, figure, finished_job, run, upload
from tests.service.orders import assert_valid_plan, hard_order, small_order


def test_a_running_job_shows_its_progress_and_stopping_keeps_the_plan(page, served, long_job):
    page.goto(f"/jobs/{long_job}")
    expect(page.locator("#closing-in polyline.plan")).to_have_attribute("points", re.compile(r"\d"))
    expect(page.locator("#closing-in polyline.bound")).to_have_attribute("points", re.compile(r"\d"))
    stop = page.get_by_role("button", name="Stop and keep the best plan")
    stop.focus()
    clock = figure(page, "Time so far")
    expect(clock).not_to_have_text(clock.inner_text())
    expect(stop).to_be_focused()
    page.keyboard.press("Enter")

    expect(page.locator("#verdict h2")).to_have_text(
        re.compile(r"At most [\d.]+% from the best possible|A valid plan.*")
    )
    expect(page.locator("#verdict")).to_contain_text("The search was stopped")
    expect(page.get_by_role("link", name="Download the workbook")).to_be_visible()
    assert served.client.job(long_job)["state"] == "cancelled"
    assert_valid_plan(hard_order(), served.client.result(long_job))


def test_a_waiting_job_shows_its_place_and_turns_into_its_plan(page, served, long_job):
    first, second = (served.client.submit(small_order()) for _ in range(2))
    page.goto(f"/jobs/{first}")
    page.get_by_role("button", name="Take it out of the queue").click()
    expect(page.get_by_text("Stopped before a plan was found")).to_be_visible()
    page.goto(f"/jobs/{second}")
    expect(page.locator("#standing")).to_contain_text("Number 1 in the queue")
    served.client.post(f"/v1/jobs/{long_job}/cancel")
    expect(page.locator("#verdict")).to_contain_text("No better plan exists")


def test_an_infeasible_order_says_what_to_change_and_runs_again_once_changed(page, served, solved):
    parent = solved(small_order(total_supply={"min": 100, "max": 120}))
    page.goto(f"/jobs/{parent}")
    expect(page.locator("#verdict")).to_contain_text("No plan can keep these rules")
    expect(page.locator("#verdict")).to_contain_text("“Pieces in all”")
    assert "_" not in page.locator("#verdict").inner_text()

    page.get_by_role("link", name="Change and run again").click()
    page.wait_for_load_state()
    expect(page.get_by_label("Most pieces in all")).to_have_value("120")
    for end in ("Fewest", "Most"):
        page.get_by_label(f"{end} pieces in all").clear()
    child = run(page, "Run again")
    expect(page.locator("#verdict")).to_contain_text("No better plan exists")
    assert served.client.job(child)["parent_id"] == parent
    assert served.client.result(child)["rules"]["pieces_per_lot"] == {"min": 3, "max": 4}


def test_a_changed_run_stands_side_by_side_with_its_parent(page, solved):
    page.goto(f"/jobs/{solved(small_order())}/again")
    page.get_by_label("How many different packs?").fill("1")
    run(page, "Run again")
    page.get_by_role("link", name="Compare with the earlier run").click()
    # One pack, 1-2-1, misses branch 0003 by 1 + 1 + 0.5.
    expect(page.get_by_role("row", name=re.compile(r"^Cost \d")).get_by_role("cell")).to_have_text(
        ["0.5", "2.5", "+2.0"]
    )
    expect(page.locator("tr.current")).to_have_text(re.compile("Different packs, at most"))


def test_the_same_packs_are_allocated_anew_for_new_demand(page, served, solved):
    parent = solved(small_order())
    page.goto(f"/jobs/{parent}/again")
    page.get_by_label("From a file").check()
    upload(page, [*SHOPS, ["0004", 0, 0, 4]])
    page.get_by_role("button", name="Suggest all again").click()
    page.get_by_label("Keep the same packs").check()
    results = [served.client.result(job) for job in (parent, run(page, "Run again"))]
    before, after = (sorted(each["pieces"] for each in result["lot_types"]) for result in results)
    assert before == after
    assert len(results[1]["assignments"]) == 4


def test_the_curve_has_a_plan_for_each_number_of_packs(page, solved):
    page.goto(f"/jobs/{solved(small_order())}")
    page.get_by_label("How many packs are worth it?").select_option("3")
    page.get_by_role("button", name="Draw the curve").click()
    expect(page.locator("#how-many tbody td:nth-child(2)")).to_have_text(["2.5", "0.5", "0.5"])
    page.get_by_role("link", name="Open the plan for 1 pack").click()
    expect(figure(page, "Cost")).to_have_text("2.5")
    expect(page.locator("#packs article")).to_have_count(1)
    assert len(download(page, "lot-types.csv").splitlines()) == 1 + 3


def test_the_plan_is_compared_with_todays_packs(page, solved):
    page.goto(f"/jobs/{solved(small_order())}")
    page.get_by_role("link", name="Compare with today's packs").click()
    expect(page.locator("#current_lot_types")).to_be_focused()
    page.wait_for_load_state()
    page.keyboard.type("1,2,1")
    run(page, "Run again")
    expect(page.locator("#today")).to_contain_text("The new plan costs 2 (80%) less than today's packs")


def test_branches_are_paged_searched_and_sorted_with_the_worst_fit_first(page, solved):
    branches = [{"id": f"Shop {number}", "demand": [1, 2, 1]} for number in range(1, 15_001)]
    branches[76]["demand"], branches[8]["demand"] = [5, 2, 1], [1, 0, 1]
    rules = {"catalogue": [[1, 2, 1]], "multiplicities": [1]}
    page.goto(f"/jobs/{solved({'sizes': ['S', 'M', 'L'], 'branches': branches, **rules})}")
    finished_job(page)
    names = page.locator("#branches tbody th")
    expect(names).to_have_count(25)
    expect(names).to_contain_text(["Shop 77", "Shop 9"])
    expect(page.locator("#branches td.short-3")).to_have_text("1 −4.0")
    expect(page.locator("#branches td.over-2")).to_have_text("2 +2.0")

    by_name = page.get_by_role("link", name="Branch", exact=True)
    by_name.click()
    expect(names.nth(9)).to_have_text("Shop 10")
    expect(by_name).to_be_focused()
    page.get_by_role("link", name="Next").click()
    expect(names.first).to_have_text("Shop 26")
    page.get_by_label("Find a branch").fill("shop 1500")
    expect(names).to_have_text(["Shop 1500", "Shop 15000"])
    by_name.click()
    expect(names).to_have_text(["Shop 15000", "Shop 1500"])
    page.reload()
    expect(names).to_have_text(["Shop 15000", "Shop 1500"])


def test_deleting_asks_first(page, served, solved):
    job_id = solved(small_order())
    page.goto(f"/jobs/{job_id}")
    page.once("dialog", lambda question: question.dismiss())
    page.get_by_role("button", name="Delete this job").click()
    assert served.client.job(job_id)["state"] == "succeeded"
    page.once("dialog", lambda question: question.accept())
    page.get_by_role("button", name="Delete this job").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Jobs")
    assert page.goto(f"/jobs/{job_id}").status == 404
    expect(page.get_by_text("There is no such job")).to_be_visible()
