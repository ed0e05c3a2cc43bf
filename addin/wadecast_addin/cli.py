"""The `wadecast` command. Bad input exits with status 2 and one message."""

import argparse
import re
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NoReturn

from wadecast import InputError, __version__
from wadecast_addin.console import setup_commands, table_command, terminal
from wadecast_addin.excel.server import disarm_exit_hook
from wadecast_addin.system.saving import explain
from wadecast_books import EVERY
from wadecast_jobs.job import KNOWN_FIGURE, Runnable
from wadecast_jobs.registry import JOBS


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviated flag would stop working once a release adds another that starts alike.
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See {self.prog} --help.")


def main(arguments: Sequence[str] | None = None) -> int:
    with terminal.prepared():
        return _run(arguments)


def _run(arguments: Sequence[str] | None) -> int:
    given = _with_losses_joined(sys.argv[1:] if arguments is None else arguments)
    try:
        # A job need not wait for the others to be imported.
        flags = parser(given[:1] if given and given[0] in JOBS else JOBS).parse_args(given)
        status: int = flags.run(flags) or 0
        sys.stdout.flush()
    except (InputError, OSError) as error:
        print(terminal.printable(f"wadecast: {_message(error)}"), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    finally:
        disarm_exit_hook()
    return status


def _message(error: InputError | OSError) -> str:
    if isinstance(error, OSError):
        subject = f"{error.filename} cannot be used" if error.filename else "Writing failed"
        return f"{subject} {explain(error)}"
    return str(error)


def _with_losses_joined(arguments: Sequence[str]) -> list[str]:
    """Join a loss such as -2.1m to its flag, or argparse would take it for another flag."""
    joined: list[str] = []
    for argument in arguments:
        if joined[-1:] == list(KNOWN_FIGURE.names) and re.match(r"-[^-]*\d", argument):
            joined[-1] += f"={argument}"
        else:
            joined.append(argument)
    return joined


def parser(jobs: Iterable[str] = JOBS) -> argparse.ArgumentParser:
    top = _Parser(prog="wadecast", description="Forecasts and forecast combinations for Excel.")
    top.add_argument("--version", action="version", version=f"wadecast {__version__}")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def add(name: str, summary: str, run: Any) -> argparse.ArgumentParser:
        command = commands.add_parser(name, help=summary, description=summary)
        command.set_defaults(run=run)
        return command

    for name in jobs:
        job = JOBS[name]
        _add_table_flags(job, add(name, job.summary, table_command.run))
    add("templates", "write the template workbooks", setup_commands.templates).add_argument(
        "folder", type=Path, metavar="FOLDER"
    )
    add("build-addin", "write wadecast.xlam for this Python", setup_commands.build).add_argument(
        "path", type=Path, metavar="PATH", help="a folder, or a path that ends in wadecast.xlam"
    )
    for name, summary, run in (
        ("install", "put the add-in where Excel loads it, or upgrade it", setup_commands.install),
        ("uninstall", "take the add-in out of Excel", setup_commands.uninstall),
        ("doctor", "check the set-up, and try it in Excel", setup_commands.doctor),
    ):
        add(name, summary, run).add_argument(
            "--to", type=Path, metavar="FOLDER", help="the add-in's folder: XLSTART by default"
        )
    return top


def _add_table_flags(job: Runnable, command: argparse.ArgumentParser) -> None:
    flag = command.add_argument
    flag("file", nargs="?", type=Path, metavar="FILE", help="a workbook, or a CSV or TSV file")
    flag("-i", "--input", type=Path, metavar="FILE", help="the same, as a flag")
    flag(
        "-o", "--output", type=Path, metavar="FILE", help="a report (.xlsx), or the printout (.txt)"
    )
    flag("--json", action="store_true", help="print JSON")
    flag("--sheet", metavar="NAME", help="by default, the likeliest history")
    flag("--range", metavar="A1:N40", help="the cells to read, as if they were selected")
    flag("--last-actual", metavar="PERIOD", help="where history ends: as on the sheet, or 2024-09")
    flag("--every", type=str.lower, choices=EVERY, help="the period to sum by: a list's is month")
    flag(
        "--by", nargs="+", action="extend", metavar="COLUMN", help="the columns to group a list by"
    )
    for names, meaning, options in job.flags:
        flag(*names, help=meaning, **options)
