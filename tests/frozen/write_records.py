"""Write the frozen records with the code of a given checkout.

python -m tests.frozen.write_records CHECKOUT [TEXT]

With TEXT, only the books whose names hold it are recorded.
"""

import argparse
import contextlib
import io
import json
import os
import sys
from pathlib import Path

import time_machine

from tests.frozen.comparison import rounded
from tests.frozen.corpus import JOBS, RECORDED_ON, flags_by_book, record_path, short_name


def load_command_line(checkout):
    """Return the `main` of that checkout's command line, whichever Wadecast is installed."""
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # as in conftest.py
    checkout = checkout.resolve()
    sys.path[:0] = [str(checkout / "udfs"), str(checkout / "addin")]
    from wadecast_addin import cli

    if not Path(cli.__file__).is_relative_to(checkout):
        raise SystemExit(f"{checkout} is not a checkout of Wadecast.")
    return cli.main


def record_command(main, arguments):
    output, errors = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(output), contextlib.redirect_stderr(errors):
        status = main([*arguments, "--json"])
    if status:
        return {"arguments": arguments, "refusal": errors.getvalue().strip()}
    return {"arguments": arguments, "json": rounded(json.loads(output.getvalue()))}


def write_entries(path, entries):
    lines = [json.dumps(entry, ensure_ascii=False, separators=(",", ":")) for entry in entries]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join([*lines, ""]), encoding="utf-8", newline="\n")


def write_records(checkout, text):
    main = load_command_line(checkout)
    for book, flag_lists in flags_by_book().items():
        if text in short_name(book):
            os.chdir(book.parent)  # so that no message holds a folder's name
            commands = [[job, book.name, *flags] for flags in flag_lists for job in JOBS]
            write_entries(record_path(book), [record_command(main, each) for each in commands])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Write the frozen records.")
    parser.add_argument("checkout", type=Path)
    parser.add_argument("text", nargs="?", default="")
    with time_machine.travel(RECORDED_ON):
        write_records(**vars(parser.parse_args()))
