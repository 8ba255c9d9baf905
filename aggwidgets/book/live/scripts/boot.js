// Starts Python with the package and the course in it: in a page's worker, or under Node for tests.

import { libraries, onDemand } from "./settings.js";

// Some hosts have the browser unpack a .gz file, and others don't.
async function unpacked(bytes) {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

// Writes the files of a plain "ustar" archive.
function extract(archive, { FS }) {
  const decoder = new TextDecoder();
  for (let at = 0; archive[at]; ) {
    const field = (start, length) => decoder.decode(archive.subarray(at + start, at + start + length)).split("\0")[0];
    const [path, size] = [`/${field(345, 155)}/${field(0, 100)}`, parseInt(field(124, 12), 8)];
    FS.mkdirTree(path.slice(0, path.lastIndexOf("/")));
    FS.writeFile(path, archive.subarray(at + 512, at + 512 + size), { canOwn: true });
    at += 512 + 512 * Math.ceil(size / 512);
  }
}

/**
 * `read(url)` promises a file's bytes, and `readNow(url)` gives them at once, for an import.
 * `post(json, buffers)` takes each message of the kernel's. Returns the function that takes ours.
 */
export async function boot({ read, readNow, post, options = {} }) {
  const archives = [new URL("packages.tar.gz", libraries), new URL("course.tar.gz", import.meta.url)];
  const starting = import(new URL("pyodide.mjs", libraries)).then((x) => x.loadPyodide(options));
  const [pyodide, ...files] = await Promise.all([starting, ...archives.map((url) => read(url).then(unpacked))]);
  for (const archive of files) extract(archive, pyodide);

  const fetchLibrary = (name, path) => pyodide.FS.writeFile(path, readNow(new URL(`${name}.zip`, libraries)));
  const send = (json, buffers) => post(json, buffers.toJs().map((buffer) => buffer.slice()));
  const handle = pyodide.pyimport("aggwidgets.book.live._browser").start(send, onDemand, fetchLibrary);
  return (json, buffers = []) => handle(json, buffers);
}
