"""Sums a list into a panel, as its mapping says. Nothing is guessed here."""

import numpy as np

from wadecast.cells.values import quoted
from wadecast.errors import InputError
from wadecast_books.cells import SHEET_COLUMNS, Area, address, enclosing_area
from wadecast_books.ledgers.conditions import rows_among
from wadecast_books.ledgers.dating import fiscal_year_end
from wadecast_books.ledgers.lines import Sums, balance_line, sum_postings
from wadecast_books.ledgers.listing import TITLES, DatedList, Listing
from wadecast_books.ledgers.postings import Ledger, post, trading_postings, with_starts
from wadecast_books.mapping.lists import ListMapping
from wadecast_books.remarks import Remark, list_of, warning
from wadecast_books.request import NoTableError
from wadecast_books.sheets.view import Mask
from wadecast_books.tables.panel import Panel

# With more bad cells than both of these, the sums would mislead.
_MOST_BAD_CELLS, _MOST_BAD_SHARE = 3, 0.1
_MOST_CELLS_NAMED = 6
_MOST_AMOUNTS_NAMED = 99  # every amount that was read should be there


def sum_list(listing: Listing, mapping: ListMapping) -> Panel:
    """Return the list as a panel, with a line for each account or series and each of its plans."""
    dated = DatedList(listing, mapping.dates)
    ledger = post(dated, mapping)
    trading = trading_postings(listing, mapping, ledger)
    journal = with_starts(listing, mapping, ledger.brought_forward.followed_by(trading))
    if mapping.part:
        journal = journal.nil_but_for(rows_among(listing, mapping.part))
    sums = sum_postings(dated, mapping, ledger, journal)
    _require_summable(listing, mapping, sums)
    balances = [balance_line(dated, mapping, ledger, trading)] if mapping.bank_balance else []
    last_row = int(listing.sheet_rows[ledger.read_rows][-1])
    labelled = (dated.column(key, mapping.accounts.sections) for key in mapping.label_columns)
    return Panel(
        grid=listing.grid,
        calendar=ledger.dating.calendar,
        lines=(*sums.lines, *balances),
        remarks=_collect_remarks(dated, mapping, ledger, sums),
        corner=enclosing_area(
            [listing.headings, Area(range(last_row, last_row + 1), listing.headings.columns)]
        ),
        along=Area(listing.area.rows, range(SHEET_COLUMNS)),
        labelled=(listing.headings, *(column.area for column in labelled)),
        is_list=True,
        without_numbers=tuple(column.area for column in listing.columns if column.has_no_numbers),
        events={
            int(ledger.dating.periods[row]): column.text(row)
            for column in map(listing.column, mapping.event_columns)
            for row in np.flatnonzero(column.filled & ledger.read_rows).tolist()
        },
        year_ends_with=fiscal_year_end(
            dated.stamps,
            ledger.dating,
            years=list(map(listing.column, mapping.fiscal_year_columns)),
            months=list(map(listing.column, mapping.fiscal_month_columns)),
        ),
        label_headings=() if mapping.is_series else _label_headings(dated, mapping),
        postings=mapping.sign.postings,
        unfinished=mapping.unfinished,
        known_starts=mapping.known_starts,
    )


def _require_summable(listing: Listing, mapping: ListMapping, sums: Sums) -> None:
    amount = mapping.amounts[0]
    holds = f"{listing.column(amount.columns[0]).area} holds {quoted(amount.name)} for several"
    if mapping.is_series:
        if amount.is_balance and not sums.is_cell_by_cell:
            raise InputError(
                f"{holds} rows to a period, and prices, rates and balances cannot be summed. Give "
                "one row for each."
            )
    elif amount.is_balance and mapping.every:
        raise InputError(
            f"{holds} days to a period, and balances cannot be summed. Add the amount of each "
            "posting."
        )
    elif not sums.lines:
        raise NoTableError(f"{listing.area} holds no amounts in these rows. Choose others.")


def _label_headings(dated: DatedList, mapping: ListMapping) -> tuple[str, ...]:
    """Return the headings over the accounts' names, and over the amount if it is one column."""
    names = [key for key in mapping.accounts.sides[0].names if key != TITLES]
    actuals = [amount for amount in mapping.amounts if not amount.version]
    if len(actuals) == len(actuals[0].terms) == 1:
        names += actuals[0].columns
    columns = (dated.column(key, mapping.accounts.sections) for key in names)
    return tuple(column.heading for column in columns if column.heading)


def _collect_remarks(
    dated: DatedList, mapping: ListMapping, ledger: Ledger, sums: Sums
) -> tuple[Remark, ...]:
    numbers = (dated.numbers(name, mapping.numbers) for name in mapping.amount_columns)
    if mapping.is_series:
        remarks_on_gaps = _remark_on_zeros(mapping, sums)
    else:
        remarks_on_gaps = _warn_of_bad_cells(dated, mapping, ledger.trading_rows)
    return (
        _summarise(dated, mapping, ledger, sums),
        *mapping.opening_remarks,
        *dated.stamps.remarks,
        *ledger.dating.remarks,
        *dict.fromkeys(remark for column in numbers for remark in column.remarks),
        *remarks_on_gaps,
        *mapping.closing_remarks,
    )


def _summarise(dated: DatedList, mapping: ListMapping, ledger: Ledger, sums: Sums) -> Remark:
    """Return the remark that says which columns were read, and by what."""
    amounts = list(map(dated.column, mapping.amount_columns))
    named = [f"{quoted(column.name)} ({column.area})" for column in amounts]
    period = " and ".join(quoted(column.name) for column in dated.stamps.columns)
    if mapping.every:
        period = f"the {ledger.dating.calendar.heading.lower().removesuffix(' ending')} of {period}"
    keys = [key for side in mapping.accounts.sides for key in side.names]
    by = (quoted(dated.column(key, mapping.accounts.sections).name) for key in keys)
    verb = "read" if mapping.is_series and sums.is_cell_by_cell else "summed"
    text = (
        f"A list of {ledger.read_rows.sum():,} rows: {list_of(named, _MOST_AMOUNTS_NAMED)} {verb} "
        f"by {' and '.join([period, *by])}."
    )
    return Remark(text, areas=tuple(column.area for column in amounts))


def _remark_on_zeros(mapping: ListMapping, sums: Sums) -> list[Remark]:
    if not sums.with_zeros:
        return []
    names = list_of([quoted(line.naming.label) for line in sums.with_zeros])
    text = f"Periods without a row were read as zero, once the series had begun: {names}."
    return [Remark(text, is_warning=not mapping.every and sums.is_cell_by_cell)]


def _warn_of_bad_cells(dated: DatedList, mapping: ListMapping, rows: Mask) -> list[Remark]:
    """Return a warning for each amount that cannot be read, or refuse the list if many cannot."""
    remarks = []
    for column in map(dated.column, mapping.amount_columns):
        bad = [
            (address(dated.listing.sheet_rows[row], column.sheet_column), flaw)
            for row, flaw in dated.numbers(column.name, mapping.numbers).flaws.items()
            if rows[row] and not flaw.may_be_nil and (mapping.every or not flaw.is_missing)
        ]
        if len(bad) > max(_MOST_BAD_CELLS, _MOST_BAD_SHARE * (column.filled & rows).sum()):
            cell, flaw = bad[0]
            raise InputError(
                f"{len(bad):,} amounts in {quoted(column.name)} cannot be read. Cell {cell} "
                f"{flaw.problem}"
            )
        remarks += [
            warning(f"One posting was left out. Cell {cell} {flaw.problem}")
            for cell, flaw in bad[:_MOST_CELLS_NAMED]
        ]
        if rest := [cell for cell, _ in bad[_MOST_CELLS_NAMED:]]:
            remarks.append(warning(f"Also left out, as they hold no number: {list_of(rest)}."))
    return remarks
