"""Mapping's parts, joined."""

from wadecast_addin.jobs.job import BUDGET, MAPPING_FILE, YEAR_END, Job, in_one_go
from wadecast_addin.jobs.mapping.listing import listing
from wadecast_addin.jobs.mapping.page import mapping_page
from wadecast_addin.jobs.mapping.printout import mapping_json, mapping_text, mapping_verdict
from wadecast_addin.tables.reading import WantedBooks

MAPPING = Job(
    summary="show how the books were read, on a sheet that takes corrections",
    wanted=WantedBooks(listing, for_year=True, can_do_without_year=True),
    work=in_one_go(lambda rows, _: rows),
    page=mapping_page,
    json=mapping_json,
    text=mapping_text,
    gist=lambda rows: (mapping_verdict(rows), rows.source),
    flags=(YEAR_END, BUDGET, MAPPING_FILE),
)
