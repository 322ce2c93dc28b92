// Ends the process with one line if this Node is outside the `engines` range of package.json.
// The build loads this file before anything is compiled, so it is JavaScript. Its syntax must suit old Nodes too.
import { readFileSync } from "node:fs";

const range = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8")).engines.node;
const [major, minor] = process.versions.node.split(".").map(Number);

if (!range.split(" || ").some(allowsThisNode)) {
  process.stderr.write(`altistream: Node ${process.versions.node} is not supported; install Node ${range}\n`);
  process.exit(1);
}

/** Reads one alternative of the range, which is either `^MAJOR.MINOR.0` or `>=MAJOR.MINOR.0`. */
function allowsThisNode(alternative) {
  const [leastMajor, leastMinor] = alternative.match(/\d+/g).map(Number);
  return major === leastMajor ? minor >= leastMinor : major > leastMajor && alternative.startsWith(">=");
}
