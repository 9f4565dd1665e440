import csv
import io

import openpyxl
from playwright.sync_api import expect

from tests.pages.steps import SHOPS, choose, download, figure, previewed, run, start_order, text_table, upload, workbook

WITH_TITLE_AND_TOTALS = [
    ["Spring forecast"],
    [],
    ["Branch", "S", "M", "L", "Total"],
    *([*row, sum(row[1:])] for row in SHOPS[1:]),
    ["Total", 5, 7, 3.5, 15.5],
]
TWO_ARTICLES = [["Article", *SHOPS[0]], *([article, *row] for article in ("Jacket", "Shorts") for row in SHOPS[1:])]
SHOPS_READ = "3 branches, 3 sizes, demand of 15.5 pieces"


def test_from_a_workbook_to_the_files_to_order_from(page, served):
    start_order(page, WITH_TITLE_AND_TOTALS, "Spring tee.xlsx")
    expect(page.locator("#as-read")).to_contain_text(SHOPS_READ)
    expect(page.locator(".left-out")).to_contain_text("Column E “Total”")
    expect(page.locator(".left-out")).to_contain_text("Row 7")
    page.get_by_label("How many different packs?").fill("2")
    page.get_by_label("Your reference").fill("PO-17")
    job_id = run(page)

    expect(page.get_by_role("heading", level=1)).to_have_text("Spring tee")
    expect(page.locator("#verdict")).to_contain_text("No better plan exists")
    expect(page.locator("#packs article")).to_have_count(2)
    # Packs 1-2-1 and 2-1-0 or 2-1-1 fit all but half a piece.
    expect(figure(page, "Cost")).to_have_text("0.5")
    assert served.client.job(job_id)["external_id"] == "PO-17"
    assert "Allocation" in openpyxl.load_workbook(io.BytesIO(download(page, "Download the workbook"))).sheetnames
    allocation = download(page, "allocation.csv")
    assert allocation == served.client.get(f"/v1/jobs/{job_id}/allocation.csv").content
    assert [row[0] for row in csv.reader(io.StringIO(allocation.decode()))][1:] == ["0001", "0002", "0003"]
    assert b";" in download(page, "lot-types.csv with semicolons")


def test_the_example_runs_by_keyboard_with_the_rules_that_were_shown(page, served):
    page.goto("/")
    page.get_by_role("button", name="Try the example").press("Enter")
    expect(page.locator("#as-read")).to_contain_text("120 branches, 6 sizes")
    expect(page.get_by_label("What does a piece too few cost?")).to_be_hidden()
    window = [int(page.get_by_label(f"{end} pieces in all").input_value()) for end in ("Fewest", "Most")]
    count = page.locator(".count strong").inner_text()
    page.get_by_label("How many different packs?").press("Enter")

    expect(page.locator("#verdict")).to_contain_text("No better plan exists")
    result = served.client.result(page.url.rpartition("/")[2])
    assert list(result["rules"]["total_supply"].values()) == window
    assert f"{result['statistics']['applicable_lot_types']:,}" == count


def test_cells_can_be_pasted_and_a_file_dropped_anywhere_on_the_page(page):
    page.goto("/")
    paste = """text => { const clipboardData = new DataTransfer(); clipboardData.setData("text/plain", text);
        document.body.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true})) }"""
    page.evaluate(paste, text_table(SHOPS, "\t"))
    expect(page.locator("#as-read")).to_contain_text(SHOPS_READ)

    drop = """text => { const dataTransfer = new DataTransfer(); dataTransfer.items.add(new File([text], "two.csv"));
        document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true})) }"""
    page.evaluate(drop, text_table(SHOPS[:3]))
    expect(page.locator("#as-read")).to_contain_text("2 branches")
    page.get_by_label("Paste cells").check()
    expect(page.locator("#as-read")).to_contain_text(SHOPS_READ)


def test_a_bad_file_names_its_cells_and_what_was_typed_stays(page, served):
    start_order(page)
    page.get_by_label("How many different packs?").fill("1")
    upload(page, [*SHOPS[:2], ["0002", 2, "tbd", 2], ["0003", 2, 1, "#REF!"], ["0004", 1, 1, 1]])
    expect(page.locator(".bad-cells tbody th")).to_have_text(["C3", "D4"])
    expect(page.locator(".bad-cells tbody tr").first).to_contain_text("0002")
    expect(page.locator(".sheet mark")).to_have_text(["tbd", "#REF!"])
    page.get_by_role("button", name="Find the best packs").click()
    expect(page.locator("#demand-notes")).to_be_focused()

    upload(page, SHOPS)
    expect(page.locator(".error")).to_have_count(0)
    assert served.client.result(run(page))["rules"]["max_lot_types"] == 1


def test_a_file_that_is_no_table_or_is_too_large_is_refused_in_words(page):
    page.goto("/")
    control = page.get_by_label("Drop a spreadsheet here")
    control.set_input_files({"name": "photo.png", "mimeType": "image/png", "buffer": b"\x89PNG\r\n\x1a\n" + bytes(99)})
    expect(page.locator("#demand-notes .error")).to_be_visible()
    page.locator("#order").evaluate("form => form.dataset.mostBytes = 2 ** 19")
    control.set_input_files({"name": "huge.csv", "mimeType": "text/csv", "buffer": b"1" * 2**20})
    expect(page.get_by_role("alert")).to_contain_text("This is 1 MB, and the limit is 0.5 MB")


def test_a_guess_can_be_corrected(page, served):
    start_order(page, [*SHOPS, ["0004", 1, -1, 1], ["Web shop", 9, 9, 9]])
    page.get_by_role("button", name="Count negative numbers as 0").click()
    expect(page.locator("#as-read")).to_contain_text("5 branches, 3 sizes")
    page.get_by_label("Leave out rows").fill("6")
    page.get_by_label("Leave out columns").fill("S")
    expect(page.locator("#as-read")).to_contain_text("4 branches, 2 sizes")
    order = served.client.fetch(f"/v1/jobs/{run(page)}/order")
    assert (order["sizes"], order["branches"][-1]) == (["M", "L"], {"id": "0004", "demand": [0, 1]})


def test_a_refused_rule_shows_at_its_field_and_the_file_stays(page):
    start_order(page)
    page.locator("#costs summary").click()
    cost = page.get_by_label("What does a piece too few cost?")
    cost.fill("a lot")
    page.locator("#costs summary").click()
    page.get_by_role("button", name="Find the best packs").click()
    expect(cost).to_be_focused()
    expect(cost).to_have_value("a lot")
    expect(cost).to_have_accessible_description(
        "Error: 'a lot' is not a number of 0 or more. Such as the margin of a lost sale."
    )
    expect(page.locator("#as-read")).to_contain_text(SHOPS_READ)
    expect(page.get_by_label("How many different packs?")).to_have_value("3")

    cost.fill("3")
    run(page)
    expect(page.locator(".lines > div", has_text="Cost of a piece short")).to_contain_text("3")


def test_the_count_and_conflicts_follow_the_rules_before_anything_is_sent(page):
    start_order(page)
    for label, value in (("Fewest pieces in a pack", "3"), ("Most pieces in a pack", "3"), ("Most pieces of one", "2")):
        page.get_by_label(label).fill(value)
    # Three pieces over three sizes: 1-1-1, and the six orders of 2-1-0.
    expect(page.locator(".count")).to_have_text("7 possible packs")
    page.get_by_label("Most pieces in all").fill("900")
    page.get_by_label("Fewest pieces in all").fill("800")
    expect(page.locator("#min_supply-notes")).to_contain_text("No plan can meet the window of 800 to 900 pieces")
    page.get_by_label("Fewest pieces in a pack").fill("5")
    expect(page.locator("#min_per_lot-notes .error")).to_have_text("The least (5) is above the most (3).")

    page.get_by_role("button", name="Suggest all again").click()
    expect(page.locator(".error, .warning")).to_have_count(0)
    expect(page.get_by_label("Fewest pieces in all")).to_have_value("14")


def test_suggestions_follow_a_new_table_but_typed_rules_do_not(page):
    start_order(page)
    page.get_by_label("Most pieces in a pack").fill("6")
    upload(page, [SHOPS[0], *([row[0], *(10 * value for value in row[1:])] for row in SHOPS[1:])], "larger.csv")
    # 5% below a demand of 155.
    expect(page.get_by_label("Fewest pieces in all")).to_have_value("147")
    expect(page.get_by_label("Most pieces in a pack")).to_have_value("6")


def test_stock_and_the_suppliers_packs_come_from_tables_of_their_own(page, served):
    start_order(page)
    page.get_by_text("Stock and display").click()
    choose(page.get_by_label("What stock do the branches hold?"), [SHOPS[0], ["0002", 1, "some", 1], SHOPS[1]])
    expect(page.locator("#stock-notes .error")).to_contain_text("some")
    choose(page.get_by_label("What stock do the branches hold?"), [SHOPS[0], ["0002", 1, 2, 1]])
    previewed(page)
    page.get_by_text("Supplier rules").click()
    choose(
        page.get_by_label("Which packs does the supplier offer? As a file"), [["Pack", "S", "M", "L"], ["P", 1, 2, 1]]
    )
    order = served.client.fetch(f"/v1/jobs/{run(page)}/order")
    assert (order["catalogue"], order["branches"][1]["stock"]) == ([[1, 2, 1]], [1, 2, 1])


def test_one_article_is_picked_from_several(page):
    start_order(page, TWO_ARTICLES)
    expect(page.locator("#article legend")).to_contain_text("This file holds 2 articles")
    page.get_by_label("Shorts").check()
    run(page)
    expect(page.get_by_role("heading", level=1)).to_contain_text("Shorts")


def test_all_articles_make_a_batch_with_one_workbook_and_one_place_in_the_list(page):
    start_order(page, TWO_ARTICLES, "Outdoor range.csv")
    page.get_by_label("All articles").check()
    expect(page.locator("#outlook")).to_contain_text("Each of the 2 articles")
    page.get_by_role("button", name="Find the best packs").click()
    expect(page.locator("#verdict")).to_contain_text("Every article has a plan")
    allocation = download(page, "allocation.csv").decode()
    assert (allocation.count("Jacket"), allocation.count("Shorts")) == (3, 3)

    page.get_by_role("link", name="Jobs").click()
    group = page.locator("tbody", has_text="Outdoor range")
    expect(group.locator("th a")).to_contain_text(["Outdoor range", "Jacket", "Shorts"])


def test_nothing_is_lost_while_the_service_cannot_be_reached(page):
    start_order(page)
    page.context.set_offline(True)
    page.get_by_label("Name of the order").fill("Patient")
    page.get_by_role("button", name="Find the best packs").click()
    expect(page.get_by_role("alert")).to_contain_text("not answering")
    previewed(page)
    page.context.set_offline(False)
    run(page)
    expect(page.get_by_role("heading", level=1)).to_have_text("Patient")


def test_each_sheet_stays_on_offer_while_articles_are_picked(page):
    page.goto("/")
    content = workbook(Jacket=SHOPS, Shorts=SHOPS[:3], Vest=SHOPS)
    page.get_by_label("Drop a spreadsheet here").set_input_files(
        {"name": "a.xlsx", "mimeType": "text/csv", "buffer": content}
    )
    for name in ("Jacket", "Vest"):
        page.get_by_role("checkbox", name=name).check()
        previewed(page)
    expect(page.locator("#outlook")).to_contain_text("Each of the 2 articles")
    expect(page.get_by_role("checkbox", name="Shorts")).not_to_be_checked()


def test_a_file_that_is_saved_again_after_it_was_chosen_is_still_sent_as_previewed(page, served, tmp_path):
    path = tmp_path / "demand.csv"
    path.write_text(text_table(SHOPS))
    page.goto("/")
    page.get_by_label("Drop a spreadsheet here").set_input_files(path)
    expect(page.locator("#as-read")).to_contain_text(SHOPS_READ)
    path.write_text(text_table(SHOPS[:3]))
    assert served.client.job(run(page))["branches"] == 3
