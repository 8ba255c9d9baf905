// Under Node, during the build: compiles a folder of Python with the Pyodide that the book ships.
//   node compile.mjs PYODIDE FOLDER

import { pathToFileURL } from "node:url";

const [pyodideFolder, folder] = process.argv.slice(2);
const { loadPyodide } = await import(pathToFileURL(`${pyodideFolder}/pyodide.mjs`));
const pyodide = await loadPyodide();
pyodide.mountNodeFS("/sources", folder);
const isCompiled = pyodide.runPython(`
import compileall, py_compile
bool(compileall.compile_dir(
    "/sources", quiet=1, stripdir="/sources", legacy=True,
    invalidation_mode=py_compile.PycInvalidationMode.UNCHECKED_HASH,
))`);
process.exit(isCompiled ? 0 : 1);
