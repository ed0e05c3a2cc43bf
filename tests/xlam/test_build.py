"""The built file, its ribbon and its launch command."""

import re
import subprocess
import sys
import zipfile
from xml.etree.ElementTree import fromstring

import pytest
from oletools.olevba import VBA_Parser

from tests.hosts.excel_model import Control, Excel
from wadecast import InputError
from wadecast.functions.registry import CATALOGUE
from wadecast_addin.xlam import launch
from wadecast_addin.xlam.build import build_addin, read_modules

# The released interface. Names and the order of arguments may be added to, but never changed.
PUBLIC = {
    "BROWN_FORECAST WADE_FORECAST BROWN_FITTED WADE_FITTED": "values [alpha] [m]",
    "BROWN_ALPHA WADE_ALPHA": "values [m] [lower] [upper]",
    "ALPHA_CURVE": "values [m] [points]",
    "WADE_SIMILARITY": "alpha n",
    "WADE_BOUNDS": "n [level]",
    "EXP_FITTED GREY_FITTED EXP_STATS GREY_STATS": "values",
    "EXP_FORECAST GREY_FORECAST": "values [horizon]",
    "LINEAR_FITTED LINEAR_STATS": "values [driver]",
    "LINEAR_FORECAST": "values [driver] [future_driver]",
    "FORECAST_ACCURACY": "actual forecasts [measure]",
    "FORECAST_BIAS PERIOD_ACCURACY": "actual forecasts",
    "COMBINE_WEIGHTS COMBINE_FORECAST": (
        "actual forecasts [criterion] [power] [allow_negative] [debias]"
    ),
    "GIOWA_WEIGHTS GIOWA_PERIOD_WEIGHTS GIOWA_FUTURE_WEIGHTS GIOWA_FORECAST": (
        "actual forecasts [criterion] [power] [inducing]"
    ),
    "ERROR_WEIGHTS": "errors [criterion] [inducing]",
    "ERROR_MATRIX": "actual forecasts [power] [induced]",
    "COMBINE_BACKTEST": "actual forecasts [min_history] [power] [lead]",
    "COMBINE_SCORECARD COMBINE_CONSENSUS": "archive [line] [own_forecast]",
    "AUTO_FORECAST AUTO_DETAILS": "values horizon [season] [events] [floor] [cap]",
    "AUTO_INTERVAL": "values horizon [season] [level] [events] [floor] [cap]",
    "AUTO_TOTAL": "values horizon [season] [level] [target] [events]",
    "AUTO_ADJUSTMENTS": "values [season] [events]",
    "WADECAST_WHY": "cell",
}
# From Microsoft's customUI 2009/07 schema: each element's children, and the attributes used here.
_COMMON = {"id", "tag", "label", "imageMso", "screentip", "supertip"}
CUSTOM_UI = {
    "customUI": ({"ribbon"}, set()),
    "ribbon": ({"tabs"}, set()),
    "tabs": ({"tab"}, set()),
    "tab": ({"group"}, {"id", "label", "keytip"}),
    "group": ({"button", "checkBox", "editBox", "menu"}, _COMMON),
    "menu": ({"button"}, _COMMON | {"size"}),
    "button": (set(), _COMMON | {"size", "onAction"}),
    "checkBox": (set(), _COMMON - {"imageMso"} | {"getPressed", "onAction"}),
    "editBox": (set(), _COMMON | {"sizeString", "getText", "onChange"}),
}
CALLBACKS = {
    "onAction": "(control As Object)",
    "onChange": "(control As Object, text As String)",
    "getPressed": "(control As Object, ByRef pressed As Variant)",
    "getText": "(control As Object, ByRef text As Variant)",
}


@pytest.fixture(scope="module")
def vba(addin):
    return "\n".join(read_modules(addin).values())


def test_a_cell_can_call_the_released_functions_and_nothing_else(vba):
    found = {
        name: re.sub(
            r"Optional (\w+)", r"[\1]", arguments.replace(" As Variant", "").replace(",", "")
        )
        for name, arguments in re.findall(
            r"(?m)^(?:Public )?(?:Declare .*)?Function (\w+)\((.*?)\)", vba
        )
    }
    assert found == {
        name: arguments for names, arguments in PUBLIC.items() for name in names.split()
    }
    assert set(found) == {*CATALOGUE, "WADECAST_WHY"}


@pytest.mark.slow
def test_the_analyser_finds_nothing(addin):
    analysis = subprocess.run(
        [sys.executable, "-m", "pyvbaanalysis", addin], capture_output=True, text=True, check=False
    )
    assert (analysis.returncode, "(no diagnostics)" in analysis.stdout) == (0, True), (
        analysis.stdout
    )


def test_a_second_reader_finds_the_same_plain_source(addin, vba):
    parser = VBA_Parser(str(addin))
    second = "\n".join(code for *_, code in parser.extract_macros()).replace("\r\n", "\n")
    parser.close()
    assert set(second.splitlines()) == set(vba.splitlines())
    assert vba.isascii()
    assert "{{" not in vba.replace("{{...}}", "")
    assert max(map(len, vba.splitlines())) < 1023


def test_the_ribbon_follows_the_schema_and_its_callbacks_exist(addin, vba):
    with zipfile.ZipFile(addin) as archive:
        links = {
            link.get("Type"): link.get("Target") for link in fromstring(archive.read("_rels/.rels"))
        }
        root = fromstring(
            archive.read(
                links["http://schemas.microsoft.com/office/2007/relationships/ui/extensibility"]
            )
        )

    def kind(element):
        return element.tag.removeprefix("{http://schemas.microsoft.com/office/2009/07/customui}")

    ids = [element.get("id") for element in root.iter() if "id" in element.attrib]
    assert len(ids) == len(set(ids))
    for element in root.iter():
        children, attributes = CUSTOM_UI[kind(element)]
        assert {kind(child) for child in element} <= children
        assert set(element.attrib) <= attributes
        assert all(len(value) <= 1024 for value in element.attrib.values())
        if kind(element) == "menu":
            assert not any("size" in child.attrib for child in element)
        if kind(element) in ("button", "menu"):
            assert {"imageMso", "screentip", "supertip"} <= set(element.attrib)
        for attribute in CALLBACKS.keys() & element.attrib.keys():
            ticked = (kind(element), attribute) == ("checkBox", "onAction")
            taken = "(control As Object, pressed As Boolean)" if ticked else CALLBACKS[attribute]
            assert f"Public Sub {element.get(attribute)}{taken}" in vba


def test_the_boxes_open_with_their_defaults(excel):
    excel.app.add_module(
        "Function Shown(box): WadecastGetBoxText box, Shown: End Function", name="Probe"
    )
    assert [excel.app.run("Shown", Control(tag)) for tag in ("power", "m", "horizon")] == [
        "1",
        "all",
        "auto",
    ]


@pytest.mark.parametrize(
    "folder",
    [r"C:\Program Files\R&D", r"C:\Users\O'Neil", r"C:\Users\Jürgen\张伟😀", r"C:\{{STAMP}}"],
)
def test_the_launch_command_survives_any_path(tmp_path, server, folder):
    path = tmp_path / "wadecast.xlam"
    path.write_bytes(build_addin(rf"{folder}\pythonw.exe", folder))
    excel = Excel(path, server)
    excel.press("WadecastCheck")
    command, dll = (
        one[0].encode("utf-16", "surrogatepass").decode("utf-16")
        for one in (excel.host.launches, excel.host.loaded)
    )
    assert command == rf'"{folder}\pythonw.exe" -E -P -m wadecast_addin.server $(CLSID)'
    assert re.fullmatch(re.escape(folder) + r"\\xlwings(32|64)-[\d.]+\.dll", dll)


def test_a_path_that_the_dll_would_mangle_is_shortened_or_refused(monkeypatch):
    with pytest.raises(InputError, match="plain name"):
        launch.server_command(r"C:\$(x)\pythonw.exe")
    monkeypatch.setattr(launch, "_fits_ansi", str.isascii)
    monkeypatch.setattr(launch, "_short_name", lambda path: path.replace("张伟", "5F20~1"))
    assert launch.server_command(r"C:\张伟\pythonw.exe").startswith(r'"C:\5F20~1\pythonw.exe"')


def test_help_is_registered_once_a_workbook_is_visible(excel):
    excel.app.add_module(
        excel.modules["ThisWorkbook"]
        .replace("Private Sub", "Sub")
        .replace("WithEvents ", "")
        .replace("ThisWorkbook.Saved = True", ""),
        name="Events",
    )
    excel.app.run("Workbook_Open")
    assert not excel.application.host_help
    excel.app.run("Host_WorkbookActivate", excel.app.add_workbook())
    assert "WADE_FORECAST" in excel.application.host_help
