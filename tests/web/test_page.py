"""Chromium drives the page as a user would."""

import re
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.frozen.corpus import TEMPLATES
from tests.mapping.books import (
    GRANTS,
    PLAIN,
    PROFIT,
    RENT,
    SALES,
    SO_FAR,
    WAGES,
    figures,
    statement,
)
from tests.parts import firms
from tests.samples import write_csv, write_xlsx
from tests.web.screens import LAPTOP, TASK_PANE, Screens
from wadecast import functions
from wadecast.limits import MAX_UNPACKED_BYTES

# Birch is a cost, which nothing in the books says.
UNCLEAR = {"Alder": SALES, "Birch": GRANTS, "Wages": WAGES, "Rent": RENT}
TRUE_PROFIT = PROFIT - GRANTS


@pytest.fixture(scope="module")
def shared_screens(watched_page, site):
    with watched_page() as page:
        yield Screens(page, site)


@pytest.fixture
def screens(shared_screens):
    """One page serves all these tests, as it would a long day's work. It must fetch nothing."""
    shared_screens.page.set_viewport_size(LAPTOP)
    shared_screens.button("Your books").click()
    shared_screens.button("Outlook").click()
    yield shared_screens
    assert shared_screens.page.faults == []
    assert [url for url in shared_screens.requests if not url.startswith("blob:")] == []


def total(monthly, periods=SO_FAR):
    return f"{monthly[periods].sum():,.0f}"


def cells_of(path):
    """Each cell's formula, without the figures in it, and then each cell's value."""
    typed, values = (
        [cell for row in openpyxl.load_workbook(path, data_only=kind).active.values for cell in row]
        for kind in (False, True)
    )
    formulas = [
        re.sub(r"\d+\.\d+(e-\d+)?", "", cell) for cell in typed if str(cell).startswith("=")
    ]
    return formulas + values


def has_ink(canvas):
    return canvas.evaluate(
        "one => one.getContext('2d').getImageData(0, 0, one.width, one.height).data.some(Boolean)"
    )


def test_a_sample_goes_to_a_downloaded_report_by_keyboard_alone(screens, run, tmp_path):
    def press(name):
        for _ in range(60):
            screens.page.keyboard.press("Tab")
            if screens.page.evaluate("document.activeElement.textContent") == name:
                screens.page.keyboard.press("Enter")
                return screens.wait()
        return pytest.fail(f"Tab does not reach {name}")

    press("Profit and loss with a budget")
    figure = screens.figure
    press("Yes, that is right")
    with screens.page.expect_download() as downloading:
        press("Download the report")
    downloading.value.save_as(tmp_path / "page.xlsx")

    flags = ("--known-figure", f"{figure} (accepted)", "-o", tmp_path / "command.xlsx")
    run("outlook", TEMPLATES / "outlook.xlsx", *flags)
    assert [has_ink(canvas) for canvas in screens.page.locator("canvas").all()] == [True, True]
    found, expected = cells_of(tmp_path / "page.xlsx"), cells_of(tmp_path / "command.xlsx")
    assert screens.answer in expected
    assert found == [pytest.approx(cell) if isinstance(cell, float) else cell for cell in expected]


def test_the_known_figure_puts_misread_books_right(screens, tmp_path):
    screens.choose(write_xlsx(tmp_path / "books.xlsx", statement(UNCLEAR)))
    assert screens.figure != total(TRUE_PROFIT)
    screens.give_figure("a lot")
    assert '"a lot", which is not a figure' in screens.problem
    screens.give_figure("12,345")
    assert "do not meet your figure" in screens.text(".differs")
    screens.give_figure(total(TRUE_PROFIT))
    assert screens.figure == total(TRUE_PROFIT)
    assert '"Birch" is read as "Cost"' in screens.text(".agrees")
    screens.press("Show the outlook")
    assert f"agree with your figure of {total(TRUE_PROFIT)}" in screens.text("article")


def test_a_correction_puts_them_right_and_next_month_starts_from_it(screens, tmp_path):
    screens.choose(write_csv(tmp_path / "July.csv", statement(UNCLEAR)))
    screens.page.get_by_label("Question").get_by_label("Alder").select_option("Income")
    screens.press("Use this answer")
    expect(screens.page.get_by_label("Kind of Alder")).to_have_value("Income")
    screens.pick("Kind of Birch", "Leave out")
    assert screens.figure == total(PROFIT)
    screens.page.get_by_label("Kind of Birch").focus()
    for _ in ("Total", "Other", "Balance", "Cost"):
        screens.page.keyboard.press("ArrowUp")
        screens.wait()
    assert screens.figure == total(TRUE_PROFIT)
    screens.press("Yes, that is right")
    saved = [screens.download(noun, tmp_path) for noun in ("mapping", "report")]

    screens.choose(write_csv(tmp_path / "August.csv", statement(UNCLEAR, slice(12, 32))), *saved)
    assert screens.figure == total(TRUE_PROFIT)
    assert "The books now run to August 2025" in screens.text(".agrees")
    assert screens.page.locator(".asking, .warning").count() == 0
    screens.press("Clear the known figure")
    assert screens.figure == total(TRUE_PROFIT, slice(24, 32))
    screens.press("Yes, that is right")
    assert "since July" in screens.text("article")


def test_an_item_moves_the_outlook_and_is_kept(screens, tmp_path):
    def full_year():
        return float(screens.text("tr:has(th:text-is('Rent')) .chosen").replace(",", ""))

    books = write_xlsx(tmp_path / "books.xlsx", statement(PLAIN))
    screens.choose(books)
    screens.press("Go on without checking")
    before = full_year()
    screens.page.get_by_text("Try an item or a scenario").click()
    for label, text in {"Item": "Store", "From": "Oct 2025", "Amount": "500"}.items():
        screens.page.get_by_label(label, exact=True).fill(text)
    screens.page.locator("[name=Line]").select_option("Rent")
    screens.press("Try it")
    assert full_year() == pytest.approx(before + 3 * 500)
    saved = screens.download("assumptions", tmp_path)
    screens.press("Remove Store")
    assert full_year() == before
    screens.choose(saved, books)
    screens.press("Go on without checking")
    assert full_year() == pytest.approx(before + 3 * 500)


def test_an_item_on_one_part_of_a_firm_reaches_the_data_table(screens, tmp_path):
    screens.choose(firms.save(tmp_path / "firm.xlsx", firms.firm()))
    screens.press("Go on without checking")
    screens.page.get_by_text("Try an item or a scenario").click()
    for label, text in {"Item": "Store", "From": "Oct 2025", "Amount": "500"}.items():
        screens.page.get_by_label(label, exact=True).fill(text)
    screens.page.locator("[name=Line]").select_option("Retail: Rent")
    screens.press("Try it")
    table = openpyxl.load_workbook(screens.download("data table", tmp_path)).active
    rents = {
        part: value
        for part, line, period, version, value, *_ in table.values
        if (line, version) == ("Rent", "Forecast") and period.month == 12
    }
    expected = {"Retail": 6500, "Wholesale": 9000, "Services": 3000, "Total": 18_500}
    assert rents == pytest.approx(expected, rel=0.02)


def test_an_archive_goes_through_combine(screens, run, tmp_path):
    screens.button("Combine").click()
    screens.choose(TEMPLATES / "archive.xlsx")
    screens.press("Show the answer")
    assert screens.answer in run("combine", TEMPLATES / "archive.xlsx")
    assert has_ink(screens.page.locator("canvas").first)
    assert screens.answer in cells_of(screens.download("report", tmp_path))


def test_alpha_is_dragged_along_the_curve_or_moved_by_a_key(screens, tmp_path):
    series = [15.0, 16.5, 16.0, 18.5, 17.0, 19.5]
    screens.button("Smooth").click()
    screens.choose(write_csv(tmp_path / "series.csv", [["Sales"], *([one] for one in series)]))
    screens.press("Show the answer")
    slider, curve = screens.page.get_by_role("slider"), screens.page.locator("canvas").first
    curve.drag_to(curve, target_position={"x": 300, "y": 100})
    dragged = float(slider.input_value())
    assert 0.2 < dragged < 0.8
    slider.press("ArrowRight")
    alpha = dragged + 0.005
    expect(screens.page.locator(".alpha thead")).to_contain_text(f"At α = {alpha:.3f}")
    shown = float(screens.text(".alpha tr:has-text('Wade') td:last-child"))
    assert shown == pytest.approx(functions.WADE_FORECAST(series, alpha), rel=1e-5)


def test_bad_files_get_the_command_lines_message_and_a_good_one_follows(screens, run, tmp_path):
    damaged, oversize = tmp_path / "damaged.xlsx", tmp_path / "oversize.csv"
    damaged.write_bytes((TEMPLATES / "outlook.xlsx").read_bytes()[:2000])
    with oversize.open("wb") as file:
        file.truncate(MAX_UNPACKED_BYTES + 1)
    for bad in (damaged, oversize, write_xlsx(tmp_path / "notes.xlsx", [["No figures here"]])):
        screens.choose(bad)
        assert f"wadecast: {screens.problem}\n" == run("outlook", bad, fails=True)
    screens.choose(write_xlsx(tmp_path / "Bücher 张.xlsx", statement(PLAIN)))
    assert (screens.problem, screens.figure) == ("", total(PROFIT))


def test_a_cancelled_run_leaves_the_books_open(screens, tmp_path):
    lines = {f"Shop {number}": figures(1000, number) for number in range(1000)}
    screens.button("Forecast").click()
    screens.choose(write_csv(tmp_path / "shops.csv", statement(lines)))
    with screens.page.workers[0].expect_event("close"):
        screens.button("Show the answer").click()
        expect(screens.page.locator("[role=status]")).to_contain_text("Calculating")
        screens.press("Cancel")
    assert screens.text("[role=status]") == "Cancelled."
    screens.page.get_by_text("Options", exact=True).click()
    screens.page.get_by_label("Select cells").fill("A1:T4")
    screens.press("Apply")
    screens.press("Show the answer")
    assert screens.answer.startswith("3 series are forecast")


def test_a_dropped_files_text_stays_text(screens, tmp_path):
    name = "<img src=x onerror=alert(1)><b>Sales</b>"
    books = write_csv(tmp_path / "books.csv", statement({name: SALES, "Wages": WAGES}))
    dropped = screens.page.evaluate_handle(
        """text => {
            const dropped = new DataTransfer();
            dropped.items.add(new File([text], "<i>books.csv"));
            return dropped;
        }""",
        books.read_text(),
    )
    screens.page.dispatch_event(".drop", "drop", {"dataTransfer": dropped})
    screens.wait()
    for _ in ("reading", "answer"):
        assert name in screens.text("main")
        assert screens.page.locator("main :is(img, b, i)").count() == 0
        screens.press("The answer")


@pytest.mark.parametrize("job", ["Outlook", "Forecast", "Combine", "Smooth", "Fit"])
def test_every_screen_fits_a_task_pane(screens, job):
    def assert_fits():
        screens.page.evaluate(
            "for (const one of document.querySelectorAll('details')) one.open = 1"
        )
        screens.page.wait_for_function("() => !document.querySelector('summary:only-child')")
        assert screens.problem == ""
        assert screens.page.evaluate("document.documentElement.scrollWidth") == TASK_PANE["width"]

    screens.page.set_viewport_size(TASK_PANE)
    screens.button(job).click()
    screens.choose(TEMPLATES / ("ledger.xlsx" if job == "Outlook" else "example2.xlsx"))
    assert_fits()
    screens.press("The answer")
    assert_fits()
    assert not re.search("NaN|undefined|######", screens.text("main"))


def test_the_policy_keeps_both_the_page_and_its_worker_from_another_host(chromium, site):
    heard = []

    class Listener(BaseHTTPRequestHandler):
        def do_GET(self):
            heard.append(self.path)
            self.send_response(204)
            self.end_headers()

    send = """address => new Promise((ended) => {
        const request = new XMLHttpRequest();
        request.onloadend = () => ended();
        request.open("GET", address);
        request.send();
    })"""
    with HTTPServer(("127.0.0.1", 0), Listener) as other, chromium.new_page() as page:
        threading.Thread(target=other.serve_forever, daemon=True).start()
        address = f"http://localhost:{other.server_port}"
        page.goto(f"{site}licences.txt")  # which has no policy
        page.evaluate(send, f"{address}/unguarded")
        Screens(page, site)
        page.evaluate(send, f"{address}/page")
        page.workers[0].evaluate(send, f"{address}/worker")
        other.shutdown()
    assert heard == ["/unguarded"]
