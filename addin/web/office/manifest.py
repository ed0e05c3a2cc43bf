"""The add-in's XML manifest. Its buttons take their words from the Windows ribbon.

Excel refuses a manifest whose elements are in another order.
"""

import re
from importlib.resources import files
from xml.etree.ElementTree import fromstring
from xml.sax.saxutils import quoteattr

from wadecast import __version__

from .icons import LOGO, RIBBON_SIZES, icon_file

PANE, METADATA = "office.html", "office-functions.json"
# By their tags in ribbon.xml. Office allows a group six buttons.
GROUPS = {
    "Reports": ("outlook", "forecast", "combine", "smooth", "fit"),
    "Books": ("mapping", "assumptions"),
    "Support": ("repair", "check"),
}
_ID = "6f0c1d52-8a47-4b39-9e6d-2c5b7a91e3f4"  # workbooks store it, so it must never change
_DESCRIPTION = (
    "Forecasts and a year-end outlook from your own books, which stay on your computer. A preview."
)


def manifest(url: str) -> str:
    """Return the manifest for the site at `url`, which ends in a slash."""
    ribbon = fromstring(files("wadecast_addin.xlam").joinpath("ribbon.xml").read_bytes())
    controls = {control.get("tag"): control.attrib for control in ribbon.iter()}
    buttons = [tag for tags in GROUPS.values() for tag in tags]
    images = {
        f"{name}.{size}": url + icon_file(name, size) for name in buttons for size in RIBBON_SIZES
    }
    urls = {"pane": url + PANE, "script": f"{url}office-pane.js", "metadata": url + METADATA}
    labels = {"tab": "Wadecast"} | {group: group for group in GROUPS}
    labels |= {f"{tag}.label": controls[tag]["label"] for tag in buttons}
    tips = {f"{tag}.tip": controls[tag]["screentip"] for tag in buttons}
    version = ".".join([*re.findall("[0-9]+", __version__), "0", "0"][:4])
    # There is no Namespace, so that each function keeps the name that it has on Windows.
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<OfficeApp xmlns="http://schemas.microsoft.com/office/appforoffice/1.1"
    xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xmlns:bt="http://schemas.microsoft.com/office/officeappbasictypes/1.0" xsi:type="TaskPaneApp">
  <Id>{_ID}</Id>
  <Version>{version}</Version>
  <ProviderName>Wadecast</ProviderName>
  <DefaultLocale>en-GB</DefaultLocale>
  <DisplayName DefaultValue="Wadecast (preview)"/>
  <Description DefaultValue="{_DESCRIPTION}"/>
  <IconUrl DefaultValue={quoteattr(url + icon_file(LOGO, 32))}/>
  <HighResolutionIconUrl DefaultValue={quoteattr(url + icon_file(LOGO, 64))}/>
  <SupportUrl DefaultValue={quoteattr(url)}/>
  <Hosts><Host Name="Workbook"/></Hosts>
  <Requirements>
    <Sets>
      <Set Name="SharedRuntime" MinVersion="1.1"/>
      <Set Name="ExcelApi" MinVersion="1.13"/>
    </Sets>
  </Requirements>
  <DefaultSettings><SourceLocation DefaultValue={quoteattr(urls["pane"])}/></DefaultSettings>
  <Permissions>ReadWriteDocument</Permissions>
  <VersionOverrides xmlns="http://schemas.microsoft.com/office/taskpaneappversionoverrides"
      xsi:type="VersionOverridesV1_0">
    <Hosts>
      <Host xsi:type="Workbook">
        <Runtimes><Runtime resid="pane" lifetime="long"/></Runtimes>
        <AllFormFactors>
          <ExtensionPoint xsi:type="CustomFunctions">
            <Script><SourceLocation resid="script"/></Script>
            <Page><SourceLocation resid="pane"/></Page>
            <Metadata><SourceLocation resid="metadata"/></Metadata>
          </ExtensionPoint>
        </AllFormFactors>
        <DesktopFormFactor>
          <FunctionFile resid="pane"/>
          <ExtensionPoint xsi:type="PrimaryCommandSurface">
            <CustomTab id="Wadecast.tab">{"".join(map(_group, GROUPS))}
              <Label resid="tab"/>
            </CustomTab>
          </ExtensionPoint>
        </DesktopFormFactor>
      </Host>
    </Hosts>
    <Resources>
      <bt:Images>{_resources("Image", images)}</bt:Images>
      <bt:Urls>{_resources("Url", urls)}</bt:Urls>
      <bt:ShortStrings>{_resources("String", labels)}</bt:ShortStrings>
      <bt:LongStrings>{_resources("String", tips)}</bt:LongStrings>
    </Resources>
  </VersionOverrides>
</OfficeApp>
"""


def _group(name: str) -> str:
    return f"""
              <Group id="Wadecast.{name}">
                <Label resid="{name}"/>
                {_icon(GROUPS[name][0])}{"".join(map(_button, GROUPS[name]))}
              </Group>"""


def _button(tag: str) -> str:
    return f"""
                <Control xsi:type="Button" id="Wadecast.{tag}">
                  <Label resid="{tag}.label"/>
                  <Supertip><Title resid="{tag}.label"/><Description resid="{tag}.tip"/></Supertip>
                  {_icon(tag)}
                  <Action xsi:type="ExecuteFunction"><FunctionName>{tag}</FunctionName></Action>
                </Control>"""


def _icon(name: str) -> str:
    images = (f'<bt:Image size="{size}" resid="{name}.{size}"/>' for size in RIBBON_SIZES)
    return f"<Icon>{''.join(images)}</Icon>"


def _resources(kind: str, values: dict[str, str]) -> str:
    return "".join(
        f'\n        <bt:{kind} id="{name}" DefaultValue={quoteattr(value)}/>'
        for name, value in values.items()
    )
