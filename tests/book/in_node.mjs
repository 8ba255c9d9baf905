// Answers a list of requests with a built site's Python, as a page's worker would.
//   node in_node.mjs SCRIPTS < requests.json > replies.json

import { readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { json } from "node:stream/consumers";
import { pathToFileURL } from "node:url";

const { boot } = await import(pathToFileURL(`${process.argv[2]}/boot.js`));
let outputs, reply;
const handle = await boot({
  read: async (url) => new Uint8Array(await readFile(url)),
  readNow: readFileSync,
  options: { stdout: console.error },
  post(text) {
    const message = JSON.parse(text);
    if (message.type === "output") outputs.push(message);
    if (message.type === "done") reply = message;
  },
});

const replies = (await json(process.stdin)).map((request, id) => {
  const began = performance.now();
  outputs = [];
  handle(JSON.stringify({ ...request, id }));
  return { ...reply, outputs, seconds: (performance.now() - began) / 1000 };
});
process.stdout.write(JSON.stringify(replies), () => process.exit(0));
