"""An archive of forecasts, from a list to the sentence, the JSON and the report."""

import json
import re
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.reference import near
from tests.reports.test_reports import TRICKY, find, stored_values
from tests.samples import month_ends, write_xlsx
from wadecast_addin.cli import main
from wadecast_jobs.combine.archive.leads import over_leads

HEADINGS = ["Line", "Forecaster", "Made", "Period", "Value"]
ALONE = "--no-own-forecast"
# Each forecaster's bias and noise at leads 0 to 3.
CROSSING = {
    "Sales": ([0, 0, 0.1, 0.2], [0.002, 0.002, 0.02, 0.02]),
    "Planning": ([0] * 4, [0.02] * 4),
}
ALIKE = dict.fromkeys(["Sales", "Planning"], ([0] * 4, [0.03] * 4))


def archive(skill=CROSSING, lines=("North", "South"), rounds=30, known=None, step=1, seed=1):
    """A round each period, the last of them just after the last actual unless that is `known`."""
    rng, periods = (
        np.random.default_rng(seed),
        month_ends(step * (rounds + 3), 1990)[step - 1 :: step],
    )
    rows = []
    for size, line in enumerate(lines, 1):
        truth = 1000 * size * rng.normal(1, 0.1, len(periods))
        seen = range(rounds - 1 if known is None else known)
        rows += [[line, "Actual", None, periods[at], truth[at]] for at in seen]
        for name, (bias, noise) in skill.items():
            for made, lead in np.ndindex(rounds, 4):
                value = truth[made + lead] * rng.normal(1 + bias[lead], noise[lead])
                rows.append([line, name, periods[made], periods[made + lead], value])
    return [HEADINGS, *rows]


def with_total(rows):
    sums = frame(rows).groupby(HEADINGS[1:4], dropna=False).Value.sum()
    return rows + [
        ["Total", name, None if pd.isna(made) else made, period, value]
        for (name, made, period), value in sums.items()
    ]


def frame(rows):
    return pd.DataFrame(rows[1:], columns=HEADINGS)


def judged(rows):
    """Each forecast that has an actual, with its lead and its miss."""
    table = frame(rows)
    actuals = table[table.Forecaster == "Actual"].rename(columns={"Value": "Actual"})
    table = table[table.Forecaster != "Actual"].merge(actuals[["Line", "Period", "Actual"]])
    made, period = (pd.to_datetime(table[name]).dt for name in ("Made", "Period"))
    lead = 12 * (period.year - made.year) + period.month - made.month
    return table.assign(Lead=lead, Miss=(table.Value - table.Actual).abs())


@pytest.fixture
def combine(run, tmp_path):
    """Gives the JSON, and saves the report as out.xlsx."""

    def combine(rows, *flags):
        path = write_xlsx(tmp_path / "in.xlsx", rows)
        return run("combine", path, "--json", "-o", tmp_path / "out.xlsx", *flags)

    return combine


@pytest.mark.parametrize(("step", "unit"), [(1, "month"), (3, "quarter"), (12, "year")])
def test_the_sentence_names_the_planted_winners_and_bias(combine, step, unit):
    found = combine(archive(step=step), ALONE)
    assert found["answer"] == (
        f"Trust Sales for this {unit} and next and Planning beyond it; "
        f"Sales runs 20 % high at three {unit}s."
    )
    assert [entry["line"] for entry in found["attention"]] == ["South", "North"]


@pytest.mark.parametrize(
    ("rows", "opening"),
    [
        (archive(ALIKE), "No forecaster is clearly the best"),
        (archive({"Sales": ([0.1] * 4, [0] * 4)}), "Sales typically misses by 10.0 % for the"),
    ],
    ids=["equally good", "one forecaster"],
)
def test_no_winner_is_named_without_cause(combine, rows, opening):
    assert combine(rows, ALONE)["answer"].startswith(opening)


@given(st.integers(0, 14), st.integers(0, 14), st.integers(0, 3))
def test_different_spans_of_leads_have_different_words(one, other, shortest):
    leads = list(range(shortest, shortest + 15))
    spans = [range(first, last + 1) for first in leads for last in leads if first <= last]
    span = range(shortest + min(one, other), shortest + max(one, other) + 1)
    words = [over_leads(each, leads, "month") for each in spans]
    assert words.count(over_leads(span, leads, "month")) == 1


def test_the_scorecard_and_the_report_tie_to_a_pivot(combine, tmp_path):
    rows = [row for row in archive() if row[:3] != ["South", "Sales", month_ends(5, 1990)[4]]]
    found, table = pd.DataFrame(combine(rows, ALONE)["scorecard"]), judged(rows)
    shared = table[table.groupby(["Line", "Made", "Lead"]).Miss.transform("size") == 2]
    keys, stored = ["Line", "Forecaster", "Lead"], stored_values(tmp_path / "out.xlsx")
    by_line = found.dropna(subset="line").sort_values(["line", "forecaster", "lead"])
    assert list(by_line.mae) == pytest.approx(list(shared.groupby(keys).Miss.mean()))
    assert list(by_line.all_mae) == pytest.approx(list(table.groupby(keys).Miss.mean()))
    overall = found[found.line.isna()].sort_values(["forecaster", "lead"])
    assert list(overall.mae) == pytest.approx(list(shared.groupby(keys[1:]).Miss.mean()))
    for title, source in (
        ("Typical miss, by line", shared),
        ("Miss on all periods, by line", table),
    ):
        row = next(
            row
            for row in range(find(stored, title), 1000)
            if (stored.get(f"A{row}"), stored.get(f"B{row}")) == ("South", "Planning")
        )
        assert [stored[f"{column}{row}"] for column in "CDEF"] == pytest.approx(
            list(source.groupby(keys).Miss.mean()["South", "Planning"])
        )
    with zipfile.ZipFile(tmp_path / "out.xlsx") as package:
        chart = package.read("xl/charts/chart1.xml").decode()
    charted = re.findall(r"<c:v>([\d.]+)</c:v>", chart)
    assert sorted(map(float, charted)) == pytest.approx(sorted(overall.mae))


def test_the_weights_and_corrections_give_the_consensus(combine, tmp_path):
    rows = archive()
    found, stored = combine(rows, ALONE), stored_values(tmp_path / "out.xlsx")

    def last_period(title, name):
        """North's figure for a forecaster, or 0 if the table has no such row."""
        top = find(stored, title) + 3
        found = [row for row in (top, top + 1) if stored.get(f"A{row}") == "North"]
        return sum(stored[f"F{row}"] for row in found if stored[f"B{row}"] == name)

    said = frame(rows).groupby(["Line", "Forecaster"]).Value.last()["North"]
    expected = sum(
        last_period("Weights in the consensus", name)
        * (said[name] + last_period("Corrections for bias", name))
        for name in CROSSING
    )
    assert last_period("Corrections for bias", "Sales") < -0.1 * said["Sales"]
    entry = found["consensus"][3]
    assert (entry["line"], entry["period"], entry["lead"]) == ("North", "1992-09-30", 3)
    assert entry["lower"] < entry["value"] == pytest.approx(expected)
    assert last_period("The consensus: the figures to use", "Consensus") == near(entry["value"])
    assert last_period("Its 80 % range", "Upper") == near(entry["upper"])


def test_totals_are_formulas_and_names_stay_text(combine, office, tmp_path):
    combine(with_total(archive(dict(zip(TRICKY, ALIKE.values(), strict=False)), TRICKY[2:], 8)))
    stored, sheet = (
        stored_values(tmp_path / "out.xlsx"),
        openpyxl.load_workbook(tmp_path / "out.xlsx").active,
    )
    cells = [cell for row in sheet.iter_rows() for cell in row]
    assert set(TRICKY) <= {cell.value.strip() for cell in cells if cell.data_type == "s"}
    assert not any(cell.data_type == "f" and "HYPERLINK" in cell.value for cell in cells)
    total = find(stored, "Total")
    with office.open(tmp_path / "out.xlsx") as opened:
        opened.range(f"C{total - 1}").Value = stored[f"C{total - 1}"] + 100
        opened.recalculate()
        assert opened.read(f"C{total}:D{total}") == [
            pytest.approx([stored[f"C{total}"] + 100, stored[f"D{total}"]])
        ]


def test_our_own_forecast_joins_in_with_progress_unless_it_is_turned_off(combine, capsys, tmp_path):
    poor = dict.fromkeys(ALIKE, ([0] * 4, [0.6] * 4))
    without = combine(archive(poor, lines="ABCDEF", rounds=14), ALONE)
    assert main(["combine", str(tmp_path / "in.xlsx"), "--json"]) == 0
    printed = capsys.readouterr()
    found = json.loads(printed.out)
    assert "% of Wadecast's own forecasts" in printed.err
    assert {entry["forecaster"] for entry in without["scorecard"]} == set(ALIKE)
    assert {entry["forecaster"] for entry in found["scorecard"]} == {*ALIKE, "Wadecast"}
    assert found["methods"] == list(ALIKE)
    assert found["consensus_backtest"]["best_forecaster"] == "Wadecast"
    assert main(["combine", str(tmp_path / "in.xlsx")]) == 0
    assert "times as much as Wadecast's own forecast" in " ".join(capsys.readouterr().out.split())


@pytest.mark.parametrize(
    ("flags", "line", "lead"), [((), "North", 0), (("--line", "sou", "--lead", "2"), "South", 2)]
)
def test_one_line_at_one_lead_gives_what_its_own_table_gives(combine, flags, line, lead):
    rows = archive(rounds=12)
    found, table = combine(rows, *flags), judged(rows).query("Line == @line and Lead == @lead")
    wide = table.pivot(index=["Period", "Actual"], columns="Forecaster", values="Value")
    wide = wide[list(CROSSING)].reset_index()
    alone = combine([list(wide.columns), *wide.to_numpy().tolist()])
    assert (found["actual"], found["methods"]) == (line, alone["methods"])
    for key in ("fixed", "induced"):
        assert found[key]["SAE"]["weights"] == pytest.approx(alone[key]["SAE"]["weights"])
    first = next(entry for entry in found["scorecard"] if entry["line"] == line)
    assert (first["forecaster"], first["lead"], first["periods"]) == ("Sales", lead, len(wide))


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (("--line", "East"), 'No line matches "East". Choose from "North", "South".'),
        (("--line", "th"), "More than one line matches"),
        (("--lead", "7"), "no forecast at lead 7 that has an actual. Choose from 0, 1, 2, 3."),
        (("--lead", "-1"), "lead is -1"),
    ],
)
def test_a_line_or_lead_that_is_not_there_is_refused(run, tmp_path, flags, words):
    path = write_xlsx(tmp_path / "in.xlsx", archive(rounds=6))
    assert words in run("combine", path, *flags, fails=True)


def test_a_first_line_that_cannot_be_weighed_does_not_stop_the_rest(combine):
    rows = archive(rounds=6)
    rows[1][4] = -5.0
    found = combine(rows, ALONE, "--power", "0")
    assert (found["recommended"], len(found["consensus"])) == (None, 8)
    assert any(text.startswith("The power applies only") for text in found["warnings"])


def test_a_closed_round_still_gets_its_consensus_and_the_text_is_short(run, tmp_path):
    lines = [f"Product {at}" for at in range(60)]
    path = write_xlsx(tmp_path / "in.xlsx", archive(lines=lines, rounds=3, known=6))
    text = run("combine", path, ALONE)
    assert "All of these periods have closed" in " ".join(text.split())
    assert "(24 of 240 figures)" in text
    assert text.count("\n") < 70


def test_a_line_that_all_foretell_exactly_needs_no_attention(combine, tmp_path):
    rows = archive(dict.fromkeys("XYZ", ALIKE["Sales"]), ("North", "Rent"), rounds=12)
    rows = [[*row[:4], 0.1] if row[0] == "Rent" else row for row in rows]
    assert "Rent" not in [entry["line"] for entry in combine(rows)["attention"]]
    stored = stored_values(tmp_path / "out.xlsx")
    rent = find(stored, "The consensus against the plain average, by line") + 3
    assert [stored.get(f"{column}{rent}") for column in "ACDE"] == ["Rent", 0, 0, None]


def test_no_one_is_trusted_whom_our_own_forecast_beats(combine):
    rows = archive(
        {"Sales": ([0.5] * 4, [0.01] * 4), "Planning": ([0.9] * 4, [0.01] * 4)}, ["North"]
    )
    assert combine(rows, ALONE)["answer"].startswith("Trust Sales however far ahead")
    found = combine(rows)
    assert "Trust Sales" not in found["answer"]
    assert "repeating the last actual" in found["attention"][0]["reason"]


@pytest.mark.parametrize("flags", [(), ("--lead", "1")])
def test_a_question_makes_the_answer_provisional(combine, tmp_path, flags):
    headings, *rows = archive(rounds=8)
    rows = [[*headings, "Value"], *([*row, 1.1 * row[4]] for row in rows)]
    (asked,) = combine(rows, ALONE, *flags)["questions"]
    stored = stored_values(tmp_path / "out.xlsx")
    assert asked["question"] in stored["A2"]
    assert stored["A4"].startswith("Provisional: ")


def test_named_rounds_lead_the_answer(combine):
    rng = np.random.default_rng(1)
    actual = rng.normal(500, 40, 36).round(1)
    said = (actual[:, None] + rng.normal(0, 15, (36, 3))).round(1)
    is_open = np.arange(36)[:, None] % 12 >= [3, 6, 9]
    names = ["3+9", "6+6", "9+3"]
    cells = np.where(is_open, said, actual[:, None]).tolist()
    rows = zip(month_ends(36, 2020), actual, cells, strict=True)
    found = combine(
        [["Month", "Actual", *names], *([month, seen, *row] for month, seen, row in rows)]
    )
    misses = abs(said - actual[:, None])[is_open.all(axis=1)].mean(axis=0)
    assert found["answer"] == (
        "In the 9 months that every round forecast, the typical miss was "
        "{:.2f} for 3+9, {:.2f} for 6+6 and {:.2f} for 9+3.".format(*misses)
    )
    assert [entry["mae"] for entry in found["rounds"][:3]] == pytest.approx(misses)
    assert found["methods"] == names
