"""Sheets that a group's sheet adds up."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.parts.firms import (
    ACCOUNTS,
    BUDGETS,
    FORMULAS,
    KNOWN,
    PARTS,
    THIS_YEAR,
    added_up,
    department,
    firm,
    group_formulas,
    save,
    sheet,
    so_far,
    with_totals,
    year,
)
from tests.strategies import cases
from wadecast.progress import run_to_end
from wadecast_books import (
    Purpose,
    Request,
    Tables,
    apply_mapping,
    mapping_from_json,
    mapping_to_json,
    open_workbook,
    read,
)
from wadecast_jobs.inputs import Inputs
from wadecast_jobs.registry import JOBS
from wadecast_jobs.settings import Settings

PROFIT, GROUP = "Operating profit", added_up(PARTS)


def without(sheets, *names):
    return {name: rows for name, rows in sheets.items() if name not in names}


def mapping_sheet(**typed):
    rows = ([setting.replace("_", " "), None, None, text] for setting, text in typed.items())
    return {"Wadecast mapping": [["Setting", "Read as", "Why", "Change to"], *rows]}


def assert_parts_add_up(found):
    for key in ("to_date", "full_year", "values"):
        total = np.sum([part[key] for part in found["parts"]], axis=0)
        assert total == pytest.approx(found["headline"][key]), key


def assert_each_part_is_read(found, budgets=BUDGETS):
    assert (found["questions"], [part["name"] for part in found["parts"]]) == ([], list(PARTS))
    for name, lines in PARTS.items():
        assert found[name]["to_date"] == pytest.approx(so_far(lines[PROFIT]))
        planned = pytest.approx(year(budgets[name][PROFIT])) if name in budgets else None
        assert found[name]["budget"] == planned
    assert_parts_add_up(found)


def test_each_part_has_its_own_budget_and_the_group_is_their_sum(outlook):
    found = outlook()
    assert_each_part_is_read(found)
    assert found["Retail"].keys() == found["headline"].keys()
    assert found["headline"]["budget"] == pytest.approx(year(added_up(BUDGETS)[PROFIT]))
    assert [line["name"] for line in found["lines"]] == list(GROUP)
    margin = found["Gross profit"]["full_year"] / found["Revenue"]["full_year"]
    assert found["Gross margin %"]["full_year"] == pytest.approx(margin)


LAYOUTS = {
    "the group last": dict(reversed(firm().items())) | {"Group": firm()["Group"]},
    "pasted values": firm() | {"Group": sheet(GROUP, formulas={})},
    "a sum through the sheets": firm()
    | {"Group": sheet(GROUP, formulas={a: f"SUM(Retail:Services!{{{a}}})" for a in ACCOUNTS})},
    "no budget for the group": without(firm(), "Budget Group"),
    "a stray copy": firm()
    | {"Group": sheet(GROUP, formulas={}), "Old": sheet(PARTS["Retail"], slice(26))},
    "only money on the group's sheet": firm()
    | {"Group": sheet(without(GROUP, "Units sold", "Average price"), formulas={})},
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_however_the_workbook_is_laid_out(outlook, layout):
    found = outlook(LAYOUTS[layout])
    found["parts"].sort(key=lambda part: list(PARTS).index(part["name"]))
    assert_each_part_is_read(found)
    assert found["headline"]["budget"] == pytest.approx(year(added_up(BUDGETS)[PROFIT]))
    assert found["headline"]["full_year"] == pytest.approx(outlook()["headline"]["full_year"])


@pytest.mark.parametrize("items", [[], [["Hires", "Salaries", "2025-10", None, 6000]]])
def test_a_part_alone_has_the_figures_that_it_has_in_the_group(outlook, items):
    cash = {"Balance sheet": sheet({"Cash at bank": 9e5 + GROUP[PROFIT].cumsum()}, formulas={})}
    group, alone = (outlook(firm() | cash, *f, items=items) for f in ([], ["--sheet", "Retail"]))
    for key in ("values", "lower", "upper", "budget", "chance"):
        assert alone["headline"][key] == pytest.approx(group["Retail"][key]), key
    assert (alone["parts"], alone["cash"], bool(group["cash"])) == ([], None, True)
    assert any("only its share" in text for text in alone["warnings"]) == bool(items)


def test_the_groups_entries_on_the_mapping_sheet_are_not_a_parts(outlook):
    typed = mapping_sheet(
        Actuals="Group", Budget="Budget Group", Known_figure=f"{so_far(GROUP[PROFIT]):.2f}"
    )
    assert outlook(firm() | typed)["check"]["agrees"]
    alone = outlook(firm() | typed, "--sheet", "Retail")
    assert alone["headline"]["budget"] == pytest.approx(year(BUDGETS["Retail"][PROFIT]))
    assert (alone["check"], alone["questions"]) == (None, [])


def test_some_parts_budgets_are_not_taken_for_the_groups(outlook):
    found = outlook(without(firm(), "Budget Group", "Budget Services"))
    assert_each_part_is_read(found, without(BUDGETS, "Services"))
    assert found["headline"]["budget"] is None


def test_the_groups_budget_guides_parts_that_have_none(outlook):
    planned = GROUP | {"Rent": GROUP["Rent"] * np.where(np.arange(36) < KNOWN, 1, 2)}
    found = outlook(firm(budgets={}) | {"Budget": sheet(with_totals(planned), THIS_YEAR, {})})
    assert_each_part_is_read(found, {})
    assert 1.3 < found["Rent"]["values"][-1] / GROUP["Rent"][-1] <= 2.001


def test_they_share_it_by_their_sizes(outlook):
    def planned(lines):
        return with_totals(lines | {"Rent": lines["Rent"] * 1.1})

    shared = outlook(firm(budgets={}) | {"Budget": sheet(planned(GROUP), THIS_YEAR, {})})
    own = outlook(firm(budgets={name: planned(lines) for name, lines in PARTS.items()}))
    for key in ("values", "upper"):
        assert shared["Rent"][key] == pytest.approx(own["Rent"][key])


def test_they_share_a_budget_for_the_whole_year_likewise(outlook):
    def yearly_budget(lines):
        return [["Line", "Budget 2025"], *([name, year(lines[name])] for name in ACCOUNTS)]

    # Each part has a fixed share of this cost, and so its own budget is that share of the group's.
    cost = GROUP["Cost of sales"]
    parts = {
        name: with_totals(lines | {"Cost of sales": share * cost})
        for (name, lines), share in zip(PARTS.items(), (0.3, 0.5, 0.2), strict=True)
    }
    actuals = firm(parts, budgets={})
    budgets = {f"Budget {name}": yearly_budget(lines) for name, lines in parts.items()}
    shared, own, unguided = (
        outlook(actuals | sheets)["Cost of sales"]["values"]
        for sheets in ({"Budget": yearly_budget(GROUP)}, budgets, {})
    )
    assert shared == pytest.approx(own)
    assert shared != pytest.approx(unguided)


def test_a_parts_own_outlook_does_not_warn_of_the_entry_for_parts(outlook):
    typed = firm() | mapping_sheet(Parts=", ".join(PARTS))
    plain, found = (outlook(sheets, "--sheet", "Retail") for sheets in (firm(), typed))
    assert found["warnings"] == plain["warnings"]


def test_what_only_the_group_has_is_a_part_of_its_own(outlook):
    internal, interest = np.full(36, 2000.0), np.full(36, 700.0)
    lines = with_totals(GROUP | {"Revenue": GROUP["Revenue"] - internal})
    lines |= {"Interest": interest, "Net profit": lines[PROFIT] - interest}
    formulas = group_formulas(PARTS) | {"Net profit": "{Operating profit}-{Interest}"}
    formulas["Revenue"] += "-2000"
    found = outlook(firm(budgets={}) | {"Group": sheet(lines, formulas=formulas)})
    assert found["Not in a part"]["values"] == pytest.approx([-2700] * 12)
    assert found["Retail"]["to_date"] == pytest.approx(so_far(PARTS["Retail"][PROFIT]))
    assert found["headline"]["to_date"] == pytest.approx(so_far(lines["Net profit"]))
    assert_parts_add_up(found)


def test_a_formula_links_a_line_that_a_part_calls_otherwise(outlook):
    services = [["Fees" if row[0] == "Revenue" else row[0], *row[1:]] for row in firm()["Services"]]
    found = outlook(firm(budgets={}) | {"Services": services})
    assert_each_part_is_read(found, {})


def test_a_line_that_the_groups_sheet_passes_over_is_warned_of(outlook):
    retail = without(PARTS["Retail"], PROFIT, "Gross margin %") | {"Fines": np.full(36, 900.0)}
    retail[PROFIT] = PARTS["Retail"][PROFIT] - 900
    formulas = FORMULAS | {PROFIT: "{Gross profit}-{Total overheads}-{Fines}"}
    found = outlook(firm(budgets={}) | {"Retail": sheet(retail, formulas=formulas)})
    assert_each_part_is_read(found, {})
    assert any('does not add "Fines"' in text for text in found["warnings"])


def test_a_part_that_opened_later_or_whose_month_is_missing(outlook):
    is_open = (np.arange(36) >= 20) & (np.arange(36) < KNOWN - 1)
    parts = PARTS | {"Services": {n: x * is_open for n, x in PARTS["Services"].items()}}
    sheets = firm(budgets={}) | {"Group": sheet(added_up(parts), formulas={})}
    found = outlook(sheets | {"Services": sheet(PARTS["Services"], slice(20, KNOWN - 1))})
    assert found["Services"]["to_date"] == pytest.approx(so_far(parts["Services"][PROFIT]))
    assert any("Services: It has no figures after June 2025" in w for w in found["warnings"])
    assert_parts_add_up(found)


def test_parts_that_go_further_back_than_the_groups_sheet(outlook):
    sheets = firm() | {"Group": sheet(GROUP, slice(12, KNOWN), formulas={})}
    assert_each_part_is_read(outlook(sheets))
    items = [["Hire", "Retail: Rent", "2025-10", None, 1000]]
    plain, found = (outlook(sheets, "--sheet", "Retail", items=each) for each in ([], items))
    moves = np.subtract(found["Rent"]["values"], plain["Rent"]["values"])
    assert moves == pytest.approx([0] * 9 + [1000] * 3, abs=1e-6)


def test_a_part_that_closed_last_year_has_only_its_last_year(outlook):
    parts = PARTS | {
        "Services": {n: x * (np.arange(36) < 22) for n, x in PARTS["Services"].items()}
    }
    sheets = firm(budgets={}) | {"Group": sheet(added_up(parts), formulas={})}
    closed = outlook(sheets | {"Services": sheet(PARTS["Services"], slice(22))})["Services"]
    assert closed["last_year"] == pytest.approx(PARTS["Services"][PROFIT][12:22].sum())
    assert closed["full_year"] == pytest.approx(0, abs=1e-6)


def test_each_part_is_joined_to_its_own_earlier_years(outlook):
    sheets = {
        f"{name} {number}": sheet(lines, periods, {} if name == "Group" else FORMULAS)
        for number, periods in ((2024, slice(12, 24)), (2025, slice(24, KNOWN)))
        for name, lines in {**PARTS, "Group": GROUP}.items()
    }
    found = outlook(sheets)
    assert (found["sheet"], found["questions"]) == ("Group 2025", [])
    assert found["headline"]["last_year"] == pytest.approx(GROUP[PROFIT][12:24].sum())
    for name, lines in PARTS.items():
        assert found[f"{name} 2025"]["last_year"] == pytest.approx(lines[PROFIT][12:24].sum())


def test_sheets_that_the_user_adds_are_parts_and_their_ratios_are_not_added(outlook):
    found = outlook(
        without(firm(), "Group", "Budget Group") | mapping_sheet(Actuals=", ".join(PARTS))
    )
    assert_each_part_is_read(found)
    for ratio in ("Gross margin %", "Average price"):
        assert found[ratio]["values"][:7] == pytest.approx(GROUP[ratio][24:KNOWN])


def test_a_ratio_of_no_lines_is_averaged_and_said_to_be(outlook):
    rates = {name: np.random.default_rng(n).uniform(0.5, 0.9, 36) for n, name in enumerate(PARTS)}
    sheets = {name: sheet(lines | {"Occupancy %": rates[name]}) for name, lines in PARTS.items()}
    found = outlook(sheets | mapping_sheet(Actuals=", ".join(PARTS)))
    mean = np.mean(list(rates.values()), axis=0)
    assert found["Occupancy %"]["values"][:7] == pytest.approx(mean[24:KNOWN])
    assert any("Averaged over the sheets" in text for text in found["warnings"])


def test_sheets_that_do_not_add_up_are_no_group(outlook):
    found = outlook(firm(budgets={}) | {"Group": sheet(department(9, 7.0), formulas={})})
    assert (found["parts"], [asked["about"] for asked in found["questions"]]) == ([], ["Actuals"])


def test_the_mapping_sheet_shows_the_parts_and_can_do_without_them(run, outlook, tmp_path):
    assert "Retail, Wholesale, Services" in run("mapping", save(tmp_path / "firm.xlsx", firm()))
    found = outlook(firm() | mapping_sheet(Parts="None"))
    assert (found["parts"], found["questions"]) == ([], [])


def test_a_line_that_is_left_out_leaves_each_part(outlook):
    typed = {"Wadecast mapping": [["Line", "Change to"], ["Rent", "Leave out"]]}
    found, retail = outlook(firm(budgets={}) | typed), PARTS["Retail"]
    assert found["Retail"]["to_date"] == pytest.approx(so_far(retail[PROFIT] + retail["Rent"]))
    assert_parts_add_up(found)


def test_a_mapping_with_parts_survives_json(tmp_path):
    workbook, request = open_workbook(save(tmp_path / "firm.xlsx", firm())), Request(Purpose.YEAR)
    reading = read(workbook, request)
    mapping = mapping_from_json(mapping_to_json(reading.mapping))
    again = apply_mapping(Tables(workbook, request), mapping)
    assert again.parts == reading.books.parts
    assert [line.definition for line in again.lines] == [x.definition for x in reading.books.lines]


@settings(max_examples=cases(12))
@given(
    seeds=st.lists(st.integers(0, 999), min_size=2, max_size=4, unique=True),
    known=st.integers(25, 35),
    has_budgets=st.booleans(),
    amount=st.integers(-500, 9000),
    line=st.sampled_from(["Salaries", "Total overheads", "Units sold", "Part B: Rent"]),
)
def test_random_firms_foot_across_parts_lines_and_years(
    tmp_path_factory, seeds, known, has_budgets, amount, line
):
    parts = {f"Part {x}": department(n, 1 + n % 5) for x, n in zip("BCDE", seeds, strict=False)}
    sheets = firm(parts, parts if has_budgets else {}, known)
    items = [["Change", line, "2025-12", None, amount]]
    path = save(tmp_path_factory.mktemp("firm") / "firm.xlsx", sheets, items=items)
    job = JOBS["outlook"]
    result = run_to_end(job.work(job.read(Inputs(open_workbook(path))), Settings(horizon=24)))
    assert (list(result.parts), result.questions) == (list(parts), ())
    for each in (result, result.next_year):
        lines = {line.name: line for line in (*each.lines, *each.lines_of_parts)}
        for name in ("Units sold", *ACCOUNTS, "Gross profit", PROFIT):
            of_parts = sum(lines[f"{part}: {name}"].values for part in parts)
            assert lines[name].values == pytest.approx(of_parts), name
            assert lines[name].full_year == pytest.approx(of_parts.sum()), name
        for prefix in ("", *(f"{part}: " for part in parts)):
            own = {name: lines[prefix + name].values for name in GROUP}
            assert own["Revenue"] == pytest.approx(own["Units sold"] * own["Average price"])
            for name, figures in with_totals(own).items():
                assert own[name] == pytest.approx(figures), prefix + name
    assert result.next_year.headline.last_year == pytest.approx(result.headline.full_year)
