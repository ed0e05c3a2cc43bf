"""The corrections that a command obeys, and that its output must not lose."""

from pathlib import Path

from wadecast.errors import InputError
from wadecast_addin.tables.files.load import list_sheets
from wadecast_addin.tables.mapping.corrections import Corrections
from wadecast_addin.tables.mapping.sheet import SHEET_NAME, read_corrections
from wadecast_addin.tables.workbook import Workbook


def corrections_for(
    command: str, source: Path, mapping: str | None, output: Path | None
) -> Corrections | None:
    """None where the workbook's own mapping sheet holds, if it has one."""
    named = _named(Path(mapping)) if mapping else None
    if command != "mapping":
        _require_no_mapping(output, mapping)
        return named
    earlier = _written_earlier(output)
    if earlier is None:
        return named
    if named:
        return named.laid_over(earlier)
    return earlier.laid_over(_corrections_in(_workbook(source)))


def _workbook(path: Path) -> Workbook:
    return Workbook(tuple(list_sheets(path)), path.name)


def _corrections_in(workbook: Workbook) -> Corrections:
    return read_corrections([sheet.load() for sheet in workbook.mapping_sheets])


def _named(path: Path) -> Corrections:
    """A file's only sheet may have any name, as when it was saved as a CSV."""
    workbook = _workbook(path)
    if workbook.mapping_sheets:
        return _corrections_in(workbook)
    if len(workbook.sheets) != 1:
        raise InputError(
            f'{path.name} has no sheet "{SHEET_NAME}". Write one with "wadecast mapping".'
        )
    return read_corrections([workbook.sheets[0].load()])


def _is_workbook(output: Path) -> bool:
    return output.suffix.lower() == ".xlsx" and output.is_file() and output.stat().st_size > 0


def _written_earlier(output: Path | None) -> Corrections | None:
    if output is None or not _is_workbook(output):
        return None
    workbook = _workbook(output)
    if len(workbook.mapping_sheets) < len(workbook.sheets):
        raise InputError(
            f"{output} has sheets other than a mapping, which would be lost. Give the output "
            "another name."
        )
    return _corrections_in(workbook)


def _require_no_mapping(output: Path | None, mapping: str | None) -> None:
    if output is None or not output.is_file():
        return
    holds_mapping = bool(mapping) and output.samefile(mapping or "")
    if _is_workbook(output) and not holds_mapping:
        try:
            holds_mapping = bool(_workbook(output).mapping_sheets)
        except InputError:  # a damaged file may be replaced
            return
    if holds_mapping:
        raise InputError(
            f"{output} holds a mapping sheet, whose corrections would be lost. Give the output "
            "another name."
        )
