"""Lines that the workbook's own formulas make a share of another line."""

import re
from itertools import accumulate

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st
from xlsxwriter.utility import xl_rowcol_to_cell

from tests.samples import month_ends
from tests.strategies import cases
from wadecast_addin.excel.inbox import Inbox
from wadecast_books.mapping.corrections import Correction, Corrections
from wadecast_books.request import Request
from wadecast_books.sheets.files.load import list_sheets
from wadecast_books.sheets.formulas.multiples import Multiple, multiple_in
from wadecast_books.sheets.workbook import clicked_workbook, open_workbook
from wadecast_books.tables.definitions import Share
from wadecast_jobs.inputs import Inputs
from wadecast_jobs.registry import JOBS

MONTHS = 18
RETAIL = [9000 + 137 * month + 411 * (month * 7 % 5) for month in range(MONTHS)]
TRADE = [4000 + 59 * month + 283 * (month * 5 % 7) for month in range(MONTHS)]
WAGES = [6000 + 31 * month + 97 * (month * 3 % 11) for month in range(MONTHS)]
REPAIRS = [15_003 if month in (4, 16) else 700 + 53 * (month % 4) for month in range(MONTHS)]
SALES = [retail + trade for retail, trade in zip(RETAIL, TRADE, strict=True)]
COSTS = [wages + repairs for wages, repairs in zip(WAGES, REPAIRS, strict=True)]
PROFIT = [sales - costs for sales, costs in zip(SALES, COSTS, strict=True)]  # with two losses
GAINS = [max(0, profit) for profit in PROFIT]
PBT = "Profit before tax"


def times(rate, figures):
    rates = rate if isinstance(rate, list) else [rate] * len(figures)
    return [rate * figure for rate, figure in zip(rates, figures, strict=True)]


def statement(formula, tax, *, tax_sign=-1, more=None):
    """Each line's formula, or one for each month, and its figures. [Name] is that line's cell in
    the same month, and [Name<] in the month before.
    """
    after = [profit + tax_sign * paid for profit, paid in zip(PROFIT, tax, strict=True)]
    return {
        "Retail": (None, RETAIL),
        "Trade": (None, TRADE),
        "Total sales": ("SUM([Retail]:[Trade])", SALES),
        "Wages": (None, WAGES),
        "Repairs": (None, REPAIRS),
        "Total costs": ("[Wages]+[Repairs]", COSTS),
        PBT: ("[Total sales]-[Total costs]", PROFIT),
        "Tax": (formula, tax),
        "Profit after tax": (f"[P]{'+' if tax_sign > 0 else '-'}[Tax]", after),
    } | (more or {})


def write_sheet(book, name, lines, *, down=False, months=range(MONTHS), own_rate=None):
    """B1 holds 0.25, and the table starts at A4, with a spare column B if there is an own_rate."""
    sheet = book.add_worksheet(name)
    sheet.write_row("A1", ["Rate", 0.25])
    names, first = list(lines), 2 if own_rate else 1
    if own_rate:
        sheet.write("B4", "Rate")
        sheet.write(4 + names.index("Tax"), 1, own_rate)

    def cell(line, place):
        return (3 + place, 1 + line) if down else (4 + line, place)

    def spelled(formula, place):
        def address(found):
            line = names.index(PBT if found[1] == "P" else found[1])
            return xl_rowcol_to_cell(*cell(line, place - len(found[2])))

        return re.sub(r"\[([^\]<]+)(<?)\]", address, formula)

    for place, month in enumerate(months, first):
        sheet.write(*cell(-1, place), month_ends(MONTHS)[month])
    for line, (label, (formulas, figures)) in enumerate(lines.items()):
        sheet.write(*cell(line, 0), label)
        for place, month in enumerate(months, first):
            formula = formulas[month] if isinstance(formulas, list) else formulas
            if formula:
                sheet.write_formula(
                    *cell(line, place), spelled(formula, place), None, figures[month]
                )
            else:
                sheet.write(*cell(line, place), figures[month])


@pytest.fixture
def save(tmp_path):
    def save(lines, sheets=None, **layout):
        path = tmp_path / "books.xlsx"
        with xlsxwriter.Workbook(path, {"default_date_format": "mmm-yy"}) as book:
            for name, months in (sheets or {"Books": range(MONTHS)}).items():
                write_sheet(book, name, lines, months=months, **layout)
            book.add_worksheet("Jo's rates").write_row("A1", ["Tax", 0.25])
            book.define_name("tax.rate", "='Jo''s rates'!$B$1")
        return path

    return save


def books_in(path, job="outlook", kinds=None, **choices):
    typed = {name: Correction(text, "E7") for name, text in (kinds or {}).items()}
    corrections = Corrections(kinds=typed) if typed else None
    return JOBS[job].read(Inputs(open_workbook(path), Request(**choices), corrections))


def shares_of(books):
    return {account.name: account.line.share for account in books.accounts if account.line.share}


def shares(path, **options):
    return shares_of(books_in(path, **options))


@pytest.mark.parametrize(
    ("formula", "factor", "only_of_gains"),
    [
        ("[P]*0.25", 0.25, False),
        ("25%*[P]", 0.25, False),
        ("+[P]/4", 0.25, False),
        ("-[P]*0.25", -0.25, False),
        ("[P]*$B$1", 0.25, False),
        ("[P]*(1-$B$1)", 0.75, False),
        ("[P]*'Jo''s rates'!$B$1", 0.25, False),
        ("Books![P]*tax.rate", 0.25, False),
        ("[P]*VLOOKUP(\"Tax\",'Jo''s rates'!A:B,2,FALSE)", 0.25, False),
        ("[P]*INDEX('Jo''s rates'!A1:B1,,MATCH(2,{1,2},0))", 0.25, False),
        ("IFERROR([P]*0.25,0)", 0.25, False),
        ('IF([P]="","",[P]*0.25)', 0.25, False),
        ("([Total sales]-[Total costs])*.25", 0.25, False),
        ("([Total costs]-[Retail]-[Trade])*.25", -0.25, False),
        ("MAX(0,[P])*0.25", 0.25, True),
        ("MAX([P]*tax.rate,0)", 0.25, True),
        ("-MAX(0,[P]*0.25)", -0.25, True),
        ("MIN(0,-[P]*.25)", -0.25, True),
        ("MIN(0,-tax.rate*[P])", -0.25, True),
        ("IF([P]>0,[P]*0.25,0)", 0.25, True),
        ("IF([P]<=0,0,-[P]*$B$1)", -0.25, True),
        ("IF([P]<0,,[P]/4)", 0.25, True),
        ("IF(0<[P],[P])*0.5", 0.5, True),
    ],
)
def test_tax_is_a_share_of_the_profit_and_upsets_no_total(save, formula, factor, only_of_gains):
    tax = times(factor, GAINS if only_of_gains else PROFIT)
    tax_sign = 1 if factor < 0 else -1
    books = books_in(save(statement(formula, tax, tax_sign=tax_sign)))
    assert shares_of(books) == {"Tax": Share(PBT, factor, only_of_gains)}
    assert books.bottom_line == "Profit after tax"
    assert {account.name: account.parts for account in books.accounts if account.parts} == {
        "Total sales": {"Retail": 1, "Trade": 1},
        "Total costs": {"Wages": 1, "Repairs": 1},
        PBT: {"Total sales": 1, "Total costs": -1},
        "Profit after tax": {PBT: 1, "Tax": tax_sign},
    }


@pytest.mark.parametrize("taxed", [PROFIT, GAINS])
def test_pasted_figures_give_the_totals_but_no_share(save, taxed):
    lines = {name: (None, x) for name, (_, x) in statement(None, times(0.25, taxed)).items()}
    books = books_in(save(lines))
    parts = {account.name: account.parts for account in books.accounts}
    assert (shares_of(books), books.bottom_line) == ({}, "Profit after tax")
    assert (parts["Tax"], parts["Profit after tax"]) == ({}, {PBT: 1, "Tax": -1})


TAXED = statement("MAX(0,[P])*$B$1", times(0.25, GAINS))
TAX = {"Tax": Share(PBT, 0.25, only_of_gains=True)}


@pytest.mark.parametrize("job", ["outlook", "forecast"])
@pytest.mark.parametrize("down", [False, True])
def test_either_job_has_it_whichever_way_the_periods_run(save, job, down):
    assert shares(save(TAXED, down=down), job=job) == TAX


@pytest.mark.parametrize("rate", ["25%", "tax.rate", "'Jo''s rates'!$B$1"])
def test_an_ods_has_it(save, office, rate):
    path = save(statement(f"IF([P]>0,[P]*{rate},0)", times(0.25, GAINS)))
    saved = path.with_suffix(".ods")
    with office.open(path) as opened:
        opened.document.storeToURL(saved.as_uri(), office.options(FilterName="calc8"))
    assert shares(saved) == TAX


def test_the_ribbon_has_it(save):
    grid = list_sheets(save(TAXED))[0].load()
    formulas = grid.details().formulas
    texts = tuple(
        tuple(f"={formulas[row, x]}" if (row, x) in formulas else "" for x in grid.columns)
        for row in grid.rows
    )
    inbox = Inbox()
    inbox.open()
    inbox.keep_cells("Books", 1, 1, tuple(map(tuple, grid.cells)))
    inbox.keep_details("Books", 1, 1, texts, 0, "")
    clicked, others = inbox.grid("Books"), inbox.take_others("Books")
    assert (
        shares_of(JOBS["outlook"].read(Inputs(clicked_workbook(clicked, others), Request()))) == TAX
    )


@pytest.mark.parametrize(
    ("formula", "base", "figures"),
    [
        ("([Retail]+[Trade])*0.1", "Total sales", SALES),
        ("SUM([Wages]:[Repairs])*0.1", "Total costs", COSTS),
        ("[Retail]*0.1+[Trade]*0.1", "Total sales", SALES),
        ("[Wages]*10%", "Wages", WAGES),
    ],
)
def test_a_sum_stands_for_the_total_of_just_those_lines(save, formula, base, figures):
    assert shares(save(statement(formula, times(0.1, figures)))) == {"Tax": Share(base, 0.1)}


def test_a_line_set_equal_to_another_is_all_of_it(save):
    assert shares(save(statement("[Trade]", TRADE))) == {"Tax": Share("Trade", 1.0)}


@pytest.mark.parametrize(
    ("formula", "places"),
    [("ROUND([P]*0.138,0)", 0), ("ROUND([P]*tax.rate,0)", 0), ("ROUND([P]*0.138,-2)", -2)],
)
def test_rounding_does_not_blur_the_rate(save, formula, places):
    tax = [round(0.138 * profit, places) for profit in PROFIT]
    assert shares(save(statement(formula, tax))) == {"Tax": Share(PBT, 0.138)}


def test_the_rate_may_be_in_the_lines_own_row(save):
    path = save(statement("[P]*$B12", times(0.19, PROFIT)), own_rate=0.19)
    assert shares(path) == {"Tax": Share(PBT, 0.19)}


@pytest.mark.parametrize("months", [1, 2, 5])
@pytest.mark.parametrize("rate", ["{}", "[Tax rate]", "[Levy]", "'Jo''s rates'!B1"])
def test_a_rate_that_changed_is_the_latest(save, rate, months):
    low, high = (19, 25) if rate == "[Levy]" else (0.19, 0.25)
    rates = [low] * (MONTHS - months) + [high] * months
    formulas = [f"[P]*{rate.format(x)}" + ("/100" if x > 1 else "") for x in rates]
    tax = times([0.19] * (MONTHS - months) + [0.25] * months, PROFIT)
    more = {rate.strip("[]"): (None, rates)} if rate.startswith("[") else {}
    assert shares(save(statement(formulas, tax, more=more))) == {"Tax": Share(PBT, 0.25)}


PRICES = [0.1 + 0.003 * (month * 3 % 7) for month in range(MONTHS)]
EACH_JUNE = [0.2 if month % 12 == 5 else 0.1 for month in range(MONTHS)]


@pytest.mark.parametrize(
    ("formula", "tax"),
    [
        ([None] + ["[Tax<]*1.02"] * 17, [100 * 1.02**month for month in range(MONTHS)]),
        ([None] + ["[Retail<]*0.1"] * 17, times(0.1, [0, *RETAIL[:-1]])),
        ("[Retail]*[Price]", times(0.1, RETAIL)),
        ("[Retail]*'Jo''s rates'!B1", times(PRICES, RETAIL)),
        ([f"[Retail]*{rate}" for rate in EACH_JUNE], times(EACH_JUNE, RETAIL)),
        ("[Retail]*0.1+50", [0.1 * retail + 50 for retail in RETAIL]),
        ("([Retail]+[Wages])*0.1", [0.1 * (x + y) for x, y in zip(RETAIL, WAGES, strict=True)]),
        ("MIN(0,[P])*0.25", [0.25 * min(0, profit) for profit in PROFIT]),
        ("MIN(5000,[Retail]*0.1)", times(0.1, RETAIL)),
        ("[P]*0.25", times(0.3, PROFIT)),
        (["[P]*0.25"] * 17 + [None], [*times(0.25, PROFIT[:-1]), 77]),
        ([None] * 17 + ["[P]*0.25"], [*times(0.1, WAGES[:-1]), 0.25 * PROFIT[-1]]),
        ("[Profit after tax]*0.25", times(0.2, PROFIT)),
    ],
)
def test_other_formulas_make_no_share(save, formula, tax):
    assert shares(save(statement(formula, tax, more={"Price": (None, PRICES)}))) == {}


def test_a_pasted_figure_is_passed_over_if_it_agrees_or_is_not_the_latest(save):
    tax = times(0.25, PROFIT)
    tax[15] = 77
    formulas = ["[P]*0.25"] * 15 + [None, "[P]*0.25", None]
    assert shares(save(statement(formulas, tax))) == {"Tax": Share(PBT, 0.25)}


def test_a_line_that_has_gone_blank_is_no_longer_a_share(save):
    fees = (["[Wages]*0.1"] * 14 + [None] * 4, times(0.1, WAGES[:14]) + [None] * 4)
    assert shares(save(TAXED | {"Fees": fees}), job="forecast") == TAX


def test_shares_of_each_other_are_neither(save):
    lines = statement("[Fees]*2", times(0.2, WAGES), more={"Fees": ("[Tax]/2", times(0.1, WAGES))})
    assert shares(save(lines)) == {}


def test_a_budgets_formulas_are_not_the_actuals(save):
    lines = {
        "Sales": (None, SALES),
        "Sales budget": (None, RETAIL),
        "Fees": (None, times(0.1, SALES)),
        "Fees budget": ("[Sales budget]*0.1", times(0.1, RETAIL)),
    }
    assert shares(save(lines, down=True)) == {}


@pytest.mark.parametrize("name", ["Tax", PBT, "Repairs"])
def test_leaving_out_the_line_or_its_base_or_a_part_of_that_ends_it(save, name):
    assert shares(save(TAXED), kinds={name: "Leave out"}) == {}


def test_quarters_keep_a_share_only_if_it_holds_for_them(save):
    rounded = statement("ROUND([P]*0.25,0)", [round(0.25 * profit) for profit in PROFIT])
    assert shares(save(rounded), every="quarter") == {"Tax": Share(PBT, 0.25)}
    # The last quarter has a month with a loss, which its tax ignores.
    assert shares(save(statement("MAX(0,[P])*tax.rate", TAXED["Tax"][1])), every="quarter") == {}


def test_tax_on_the_year_to_date_is_given_back_in_a_month_with_a_loss(save):
    lines = {
        name: (formula, [*accumulate(figures[:12]), *accumulate(figures[12:])])
        for name, (formula, figures) in statement("MAX(0,[P])*0.25", times(0.25, PROFIT)).items()
    }
    assert shares(save(lines, sheets={"Year to date": range(MONTHS)})) == {"Tax": Share(PBT, 0.25)}


def test_a_sheet_for_each_year_keeps_it(save):
    books = books_in(save(TAXED, sheets={"2023": range(12), "2024": range(12, MONTHS)}))
    assert (shares_of(books), books.accounts[0].line.count) == (TAX, MONTHS)


@pytest.mark.parametrize("job", ["outlook", "forecast"])
def test_the_factor_is_for_the_signs_that_are_shown(save, job):
    """A trial balance has its income below zero, which an outlook turns round."""
    bank = [0.9 * sales - wages for sales, wages in zip(SALES, WAGES, strict=True)]
    lines = {
        "1200 Bank": (None, bank),
        "4000 Sales": (None, times(-1, SALES)),
        "6000 Commission": ("-[4000 Sales]*0.1", times(0.1, SALES)),
        "7000 Wages": (None, WAGES),
    }
    books = books_in(save(lines), job=job)
    (share,) = shares_of(books).values()
    base = next(account for account in books.accounts if account.name == share.of)
    sign = 1 if job == "outlook" else -1
    assert (base.column.values[0], share.factor) == (sign * SALES[0], sign * 0.1)


PIECES = ["B2", "C3:C5", "A:A", "0", "2", "1E999", '""', "x", "'a b'!", "IF(", "MAX(", "ROUND("]


@settings(derandomize=True, max_examples=cases(300), deadline=None)
@given(st.lists(st.sampled_from([*PIECES, *"()+-*/^%,<>=&!:.[]{} é"]), max_size=9))
def test_no_formula_is_an_error(pieces):
    found = multiple_in("".join(pieces), "Books", lambda cell: Multiple(1.0, {cell[0]: 1.0}))
    assert found is None or found.terms
