"""Random books, read through their mapping."""

from dataclasses import dataclass

import numpy as np
import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.mapping.books import SHEET, budget, figures, fill_in, shown, statement, table_of

NAMES = {
    "Income": ["Sales", "Grants", "Donations"],
    "Cost": ["Wages", "Rent", "Power", "Insurance"],
    "Balance": ["Closing cash"],
    "Other": ["Units sold"],
    "Leave out": ["Stationery"],
}
EFFECTS = {"Income": 1, "Cost": -1}
with_files = settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=15)


@dataclass
class Books:
    kinds: dict  # by the line's name, as typed under Change to
    amounts: dict  # all positive
    signs: dict  # in which the sheet keeps each kind
    known: int

    @property
    def lines(self):
        return {name: self.signs.get(self.kinds[name], 1) * x for name, x in self.amounts.items()}

    def rows(self, more=None):
        return statement(self.lines | (more or {}), slice(12, self.known))

    def profit_so_far(self):
        effects = {name: EFFECTS.get(kind, 0) for name, kind in self.kinds.items()}
        return sum(effects[x] * values[24 : self.known].sum() for x, values in self.amounts.items())


@st.composite
def books(draw, *, meaningless):
    counts = {kind: draw(st.integers(kind in EFFECTS, len(names))) for kind, names in NAMES.items()}
    lines = [(name, kind) for kind, names in NAMES.items() for name in names[: counts[kind]]]
    if meaningless:
        lines = draw(st.permutations(lines))
        lines = [(f"Zq{chr(97 + at)}x", kind) for at, (_, kind) in enumerate(lines)]
    seed = draw(st.integers(0, 10**6))
    levels = np.random.default_rng(seed).uniform(300, 9000, len(lines))
    income, cost = draw(st.sampled_from([(1, 1), (1, -1), (-1, 1)]))
    return Books(
        kinds=dict(lines),
        amounts={name: figures(levels[at], seed + at) for at, (name, _) in enumerate(lines)},
        signs={"Income": income, "Cost": cost},
        known=draw(st.integers(25, 34)),
    )


def with_totals(made):
    lines, totals = {}, {}
    for kind, total in (("Income", "Total income"), ("Cost", "Total costs")):
        own = {name: x for name, x in made.lines.items() if made.kinds[name] == kind}
        lines |= own | {total: sum(own.values())}
        totals[kind] = made.signs[kind] * lines[total]
    return statement(
        lines | {"Net profit": totals["Income"] - totals["Cost"]}, slice(12, made.known)
    )


def figures_of(found):
    keys = ("name", "kind", "worked_out", "values", "last_year", "budget", "lower", "upper")
    return [[line[key] for key in keys] for line in (found["headline"], *found["lines"])]


@pytest.mark.slow
@with_files
@given(made=books(meaningless=False), has_totals=st.booleans(), has_budget=st.booleans())
def test_a_mapping_written_and_read_back_gives_the_same_books(
    new_desk, made, has_totals, has_budget
):
    plan = {name: round(x.mean()) for name, x in made.amounts.items()}
    sheets = {"Budget": budget(plan)} if has_budget else {}
    desk = new_desk().save(with_totals(made) if has_totals else made.rows(), **sheets)
    unmapped = desk.outlook()
    path = desk.write_mapping()
    assert desk.outlook() == unmapped
    # Every guess, now typed in as the user's own word.
    lines = shown(path)
    fill_in(
        path,
        settings={name: row["Read as"] for name, row in shown(path, "Setting").items()},
        kinds={name: row["Read as"] for name, row in lines.items()},
        matches={name: row["Budget line"] for name, row in lines.items()},
    )
    assert figures_of(desk.outlook()) == figures_of(unmapped)


@with_files
@given(made=books(meaningless=True))
def test_books_with_meaningless_names_come_out_right_from_the_mapping_alone(new_desk, made):
    desk = new_desk().save(made.rows())
    desk.correct(kinds=made.kinds)
    found = desk.outlook()
    assert (found["headline"]["to_date"], found["asked"]) == (
        pytest.approx(made.profit_so_far()),
        [],
    )
    kept = {name: kind.lower() for name, kind in made.kinds.items() if kind != "Leave out"}
    assert {line["name"]: line["kind"] for line in found["lines"]} == kept


def sort_the_lines(path):
    book = openpyxl.load_workbook(path)
    rows = [list(row.values())[:7] for row in table_of(book[SHEET], "Line").values()]
    values = sorted(([cell.value for cell in row] for row in rows), key=lambda row: row[1])
    for row, texts in zip(rows, values, strict=True):
        for cell, value in zip(row, texts, strict=True):
            cell.value = value
    book.save(path)


@pytest.mark.slow
@with_files
@given(made=books(meaningless=True), data=st.data())
def test_corrections_survive_a_new_month_a_new_row_and_a_sort(new_desk, made, data):
    desk = new_desk().save(made.rows())
    desk.correct(kinds=made.kinds)
    sort_the_lines(desk.mapping)
    typed = dict(made.kinds)
    made.known += 1
    made.kinds["Advertising"], made.amounts["Advertising"] = "Cost", figures(450, 0)
    made.amounts = dict(data.draw(st.permutations(list(made.amounts.items()))))
    desk.save(made.rows())
    assert desk.outlook()["headline"]["to_date"] == pytest.approx(made.profit_so_far())
    again = {name: row["Change to"] for name, row in shown(desk.write_mapping()).items()}
    assert again == typed | {"Advertising": None}
