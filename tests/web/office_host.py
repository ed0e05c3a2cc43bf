"""Stands where Excel does under the real office.js, and answers its requests from a model."""

import json
import re
from pathlib import Path
from xml.etree.ElementTree import parse

from tests.web.office_workbook import Refused, Workbook

OFFICE_JS = "https://appsforoffice.microsoft.com/lib/1/hosted/"
# Office.js's numbers for the host's methods, and for the parts of a batch.
OPEN_FILE, READ_SLICE, CLOSE_FILE, RUN_BATCH, BUTTON_DONE = 77, 80, 81, 93, 94
ROOT, NEW_OBJECT, METHOD, PROPERTY, INDEX, REFERENCE = range(1, 7)
INSTANTIATE, QUERY, CALL, SET = range(1, 5)
NOT_SUPPORTED = 5000
MOST_BYTES = 5_000_000  # of an answer, on the web


def snake_case(name):
    return re.sub("(?<=[a-z0-9])(?=[A-Z])", "_", name).lower().lstrip("_")


class Excel:
    """A task pane with the add-in loaded, and the workbook beside it."""

    def __init__(self, page, site, site_folder, tools):
        self.page = page
        self.metadata = json.loads((site_folder / "office-functions.json").read_text("utf-8"))
        manifest = parse(site_folder / "manifest.xml")
        texts = {text.get("id"): text.get("DefaultValue") for text in manifest.iter()}
        self.actions = {
            texts[button.find("{*}Label").get("resid")]: button.findtext(".//{*}FunctionName")
            for button in manifest.iterfind(".//{*}Control")
        }
        self.open()
        library = tools / "@microsoft" / "office-js" / "dist"
        page.route(
            f"{OFFICE_JS}**",
            lambda route: route.fulfill(path=library / route.request.url.removeprefix(OFFICE_JS)),
        )
        page.expose_function("askExcel", self._answer)
        page.add_init_script(path=Path(__file__).with_suffix(".js"))
        pane = manifest.find(".//{*}DefaultSettings/{*}SourceLocation").get("DefaultValue")
        assert pane.startswith(site)
        page.goto(pane)
        page.wait_for_function("() => excel.isListening()")

    def open(self, file=None, *, blank=None, gives_file=True, takes_charts=True):
        """Start again with another workbook. `blank` is what a formula gets for an empty cell."""
        self.book = Workbook(file, self.metadata, blank, takes_charts)
        self.gives_file, self.files_open, self.slices_read = gives_file, 0, 0
        self.most_bytes, self._kept = MOST_BYTES, []
        return self.book

    def press(self, label, *, wait=True):
        """Press a button of the ribbon."""
        self.page.evaluate("action => excel.press(action)", self.actions[label])
        if wait:
            self.wait()

    def calculate(self):
        """Calculate the formulas that have been entered."""
        calls = json.dumps(self.book.take_calls())  # Playwright is slow to send long lists
        self.page.evaluate("calls => excel.calculate(JSON.parse(calls))", calls)
        self.wait()

    def wait(self):
        self.page.wait_for_function("() => excel.unfinished === 0", polling=50)

    def _answer(self, method, details):
        unanswered, calls = len(self.book.waiting), []
        reply = self._reply(method, json.loads(details))
        finished = unanswered - len(self.book.waiting) + (method == BUTTON_DONE)
        if method == RUN_BATCH:
            calls = self.book.take_calls()
        return json.dumps({"reply": reply, "calls": calls, "finished": finished})

    def _reply(self, method, details):
        if method == OPEN_FILE:
            if not self.gives_file:
                return [NOT_SUPPORTED]
            self._file = self.book.save()
            self.files_open += 1
            return [0, 1, len(self._file)]
        if method == READ_SLICE:
            self.slices_read += 1
            _, start, size = details[:3]
            part = list(self._file[start : start + size])
            return [0, part, len(part)]
        if method == CLOSE_FILE:
            self.files_open -= 1
        if method == RUN_BATCH:
            (batch,) = (part for part in details[0] if str(part).startswith("{"))
            return [0, 200, [], self._run(json.loads(batch))]
        return [0]

    def _run(self, batch):
        objects, results = {}, []

        def arguments(step):
            given = step.get("ArgumentInfo", {})
            values = given.get("Arguments", [])
            paths = given.get("ReferencedObjectPathIds") or [0] * len(values)
            return [
                find(path) if path else value for value, path in zip(values, paths, strict=True)
            ]

        def find(key):
            if key not in objects:
                objects[key] = follow(batch["ObjectPaths"][str(key)])
            return objects[key]

        def follow(path):
            kind = path["ObjectPathType"]
            if kind in (ROOT, NEW_OBJECT):  # the workbook stands in for Office's services too
                return self.book
            if kind == REFERENCE:
                return self._kept[int(path["Name"])]
            parent = find(path["ParentObjectPathId"])
            member = getattr(parent, "get_item" if kind == INDEX else snake_case(path["Name"]))
            return member if kind == PROPERTY else member(*arguments(path))

        try:
            for action in batch["Actions"]:
                value = self._act(find(action["ObjectPathId"]), action, arguments(action))
                results.append({"ActionId": action["Id"], "Value": value})
            answer = json.dumps({"Results": results})
            if len(answer) > self.most_bytes:
                raise Refused("ResponsePayloadSizeLimitExceeded")
        except Refused as refusal:
            return json.dumps({"Error": {"Code": str(refusal), "Message": "It was refused."}})
        return answer

    def _act(self, target, action, arguments):
        kind, name = action["ActionType"], snake_case(action["Name"])
        if target is None or name in ("keep_reference", "remove_reference"):
            return None
        if kind == INSTANTIATE:
            return self._loaded(target, [])
        if kind == QUERY:
            return self._loaded(target, action["QueryInfo"]["Select"])
        if kind == SET:
            assert hasattr(target, name), name
            return setattr(target, name, *arguments)
        assert kind == CALL, action
        return getattr(target, name)(*arguments)

    def _loaded(self, target, properties):
        """The properties, and a key by which a later batch can name the object."""
        self._kept.append(target)
        loaded = {"_ReferenceId": str(len(self._kept) - 1)}
        if hasattr(target, "id"):
            loaded["Id"] = target.id
        if isinstance(target, list) and properties:
            return {"_Items": [self._loaded(item, properties) for item in target]}
        for path in properties:
            name, _, inner = path.partition("/")
            value = getattr(target, snake_case(name))
            loaded[name[0].upper() + name[1:]] = self._loaded(value, [inner]) if inner else value
        return loaded
