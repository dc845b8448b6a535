// Runs YoWASP's Yosys as a program. It sees a copy of the plain files under the working directory, and the files that
// it creates there are written back.
import { existsSync, readdirSync, readFileSync, writeFileSync, writeSync } from "node:fs";
import { runYosys, Exit } from "@yowasp/yosys";

/** @param {string} directory @returns {import("@yowasp/yosys").Tree} */
function read(directory) {
  const tree = {};
  for (const entry of readdirSync(directory, { withFileTypes: true })) {
    const path = `${directory}/${entry.name}`;
    if (entry.isDirectory()) tree[entry.name] = read(path);
    if (entry.isFile()) tree[entry.name] = readFileSync(path);
  }
  return tree;
}

/** @param {number} descriptor @returns {import("@yowasp/yosys").OutputStream} */
const stream = (descriptor) => (bytes) => bytes && writeSync(descriptor, bytes);

/** @param {import("@yowasp/yosys").Tree} files */
function writeBack(files) {
  for (const [name, content] of Object.entries(files)) {
    if (content instanceof Uint8Array && !existsSync(name)) writeFileSync(name, content);
  }
}

try {
  const options = { stdout: stream(1), stderr: stream(2), decodeASCII: false, fetchProgress() {} };
  writeBack(await runYosys(process.argv.slice(2), read("."), options));
} catch (error) {
  if (!(error instanceof Exit)) throw error;
  writeBack(error.files);
  process.exit(error.code);
}
// Otherwise Node.js waits for its compiler to finish optimising.
process.exit(0);
