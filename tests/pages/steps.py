"""What a user does on the pages, and small synthetic tables to do it with."""

import io
import re

import openpyxl
from playwright.sync_api import expect

SHOPS = [["Branch", "S", "M", "L"], ["0001", 1, 2, 1], ["0002", 2, 4, 2], ["0003", 2, 1, 0.5]]


def text_table(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def workbook(**sheets):
    book, content = openpyxl.Workbook(write_only=True), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


def choose(control, rows, name="demand.csv"):
    content = workbook(Demand=rows) if name.endswith(".xlsx") else text_table(rows).encode()
    control.set_input_files({"name": name, "mimeType": "application/octet-stream", "buffer": content})


def upload(page, rows, name="demand.csv"):
    choose(page.get_by_label("Drop a spreadsheet here"), rows, name)
    previewed(page)


def start_order(page, rows=SHOPS, name="demand.csv"):
    page.goto("/")
    upload(page, rows, name)


def previewed(page):
    """Wait until the form shows the answer to the last change."""
    expect(page.locator("#order")).not_to_have_attribute("aria-busy", "true")


def run(page, button="Find the best packs"):
    """Send the form, wait for the verdict, and give the job's id."""
    previewed(page)
    page.get_by_role("button", name=button).click()
    return finished_job(page)


def finished_job(page):
    expect(page.locator("#verdict")).to_be_visible()
    page.wait_for_load_state()
    return re.search(r"/jobs/([0-9a-f-]{36})", page.url)[1]


def download(page, name):
    with page.expect_download() as started:
        page.get_by_role("link", name=name, exact=True).click()
    return started.value.path().read_bytes()


def figure(page, label):
    return page.locator(".figures > div", has=page.get_by_text(label, exact=True)).locator("strong")
