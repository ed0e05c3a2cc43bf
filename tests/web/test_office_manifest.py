"""The manifest and the functions' metadata, against the rules in Microsoft's reference."""

import json
import re
import struct
from xml.etree.ElementTree import parse

import pytest

from addin.web.office import write_office_files
from wadecast import functions

URL = "https://example.com/r&d/"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("office")
    write_office_files(folder, URL)
    return folder


def test_each_resource_is_defined_used_and_short_enough(folder):
    manifest = parse(folder / "manifest.xml")
    longest = {"Images": 512, "Urls": 2048, "ShortStrings": 125, "LongStrings": 250}
    defined = []
    for kind, most in longest.items():
        for resource in manifest.find(f".//{{*}}Resources/{{*}}{kind}"):
            assert len(resource.get("id")) <= 32
            assert 0 < len(resource.get("DefaultValue")) <= most
            defined.append(resource.get("id"))
    assert sorted(defined) == sorted(
        {one.get("resid") for one in manifest.iterfind(".//*[@resid]")}
    )
    assert re.fullmatch(r"[1-9][0-9]*(\.[0-9]+){3}", manifest.findtext("{*}Version"))
    groups = manifest.iterfind(".//{*}Group")
    assert max(len(group.findall("{*}Control")) for group in groups) <= 6


def test_each_address_leads_to_a_file_of_the_site(site, site_folder):
    values = [one.get("DefaultValue", "") for one in parse(site_folder / "manifest.xml").iter()]
    paths = [site_folder / value.removeprefix(site) for value in values if "://" in value]
    assert [path for path in paths if not path.exists()] == []
    icons = [path for path in paths if path.suffix == ".png"]
    assert len(icons) > 9 * 3
    for icon in icons:
        size = int(icon.stem.rpartition("-")[2])
        assert struct.unpack(">II", icon.read_bytes()[16:24]) == (size, size)


def test_each_function_keeps_its_name_and_its_arguments(folder):
    metadata = json.loads((folder / "office-functions.json").read_text(encoding="utf-8"))
    described = {function["name"]: function for function in metadata["functions"]}
    assert set(described) == {*functions.__all__, "WADECAST_WHY"}
    assert parse(folder / "manifest.xml").find(".//{*}Namespace") is None
    parameters = described["WADE_FORECAST"]["parameters"]
    assert [(one["name"], one["optional"]) for one in parameters] == [
        ("values", False),
        ("alpha", True),
        ("m", True),
    ]
