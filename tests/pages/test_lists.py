from playwright.sync_api import expect

from tests.service.orders import small_order


def test_jobs_are_searched_filtered_and_picked_for_a_comparison(page, solved):
    for name in ("Corduroy 100% A", "Corduroy 100% B", "Corduroy 1000"):
        solved(small_order(name=name))
    page.goto("/jobs")
    page.get_by_label("Name or reference").fill("corduroy 100%")
    page.get_by_role("button", name="Search").click()
    expect(page.locator("tbody th a")).to_have_text(["Corduroy 100% B", "Corduroy 100% A"])
    page.wait_for_load_state()
    compare = page.get_by_role("button", name="Compare side by side")
    page.get_by_label("Compare Corduroy 100% A").check()
    expect(compare).to_be_disabled()
    page.get_by_label("Compare Corduroy 100% B").check()
    compare.click()
    expect(page.get_by_text("The delivery differs in 0 of 3 branches")).to_be_visible()

    page.goto("/jobs?search=corduroy")
    page.get_by_label("State").select_option("Failed")
    page.get_by_role("button", name="Search").click()
    expect(page.get_by_text("No job matches")).to_be_visible()


def test_operations_follow_the_queue_the_workers_and_the_running_solves(page, served, long_job):
    page.goto("/operations")
    expect(page.locator("#running tbody tr")).to_contain_text(["Scattered curves"])
    expect(page.locator("#running tbody strong")).to_contain_text("%")
    expect(page.locator("#workers tbody")).to_contain_text("Solving")
    served.client.submit(small_order(name="Next in line"))
    expect(page.locator("#queue")).to_contain_text("Next in line")
    page.get_by_role("button", name="Stop").click()
    expect(page.locator("#verdict")).to_contain_text("The search was stopped")
