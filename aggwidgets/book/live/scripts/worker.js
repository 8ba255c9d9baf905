// Python's own thread, so that the page stays quick whatever Python is doing.

import { boot } from "./boot.js";

async function read(url) {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url}: ${response.statusText}`);
  return new Uint8Array(await response.arrayBuffer());
}

function readNow(url) {
  const request = Object.assign(new XMLHttpRequest(), { responseType: "arraybuffer" });
  request.open("GET", url, false);
  request.send();
  if (request.status !== 200) throw new Error(`${url}: ${request.statusText}`);
  return new Uint8Array(request.response);
}

function giveUp(error) {
  console.warn(error);
  postMessage({ json: '{"type": "failed"}' });
}

const starting = boot({ read, readNow, post: (json, buffers) => postMessage({ json, buffers }) });
starting.then(() => postMessage({ json: '{"type": "ready"}' }), giveUp);

// An error of Python's is reported by the kernel. Any other, such as a full memory, is the end.
onmessage = async ({ data }) => {
  try {
    (await starting)(data.json, data.buffers);
  } catch (error) {
    error.name === "PythonError" ? console.error(error) : giveUp(error);
  }
};
