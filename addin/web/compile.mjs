// Usage: node compile.mjs SOURCE.zip TARGET.zip
// Copies an archive with each Python module compiled, which more than halves the time to start.
// Only Pyodide's own Python can write the bytecode that it reads.

import { readFileSync, writeFileSync } from "node:fs";
import { loadPyodide } from "pyodide";

const [source, target] = process.argv.slice(2);
const pyodide = await loadPyodide();
pyodide.FS.writeFile("source.zip", readFileSync(source));
pyodide.runPython(`
import marshal
from importlib.util import MAGIC_NUMBER
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

HEADER = MAGIC_NUMBER + bytes(12)  # no source to be checked against
with ZipFile("source.zip") as source, ZipFile("target.zip", "w") as target:
    for name in source.namelist():
        content = source.read(name)
        if name.endswith(".py"):
            code = compile(content, name, "exec", dont_inherit=True)
            name, content = name + "c", HEADER + marshal.dumps(code)
        target.writestr(ZipInfo(name), content, ZIP_DEFLATED)
`);
writeFileSync(target, pyodide.FS.readFile("target.zip"));
