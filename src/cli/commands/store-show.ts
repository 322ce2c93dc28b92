import { showStore } from "../../store/maintain.js";
import { defineCommand, outFile } from "../define.js";
import { writeOutput } from "../streams.js";

export default defineCommand({
  examples: ["altistream store show store", "altistream store show store --out contents.json"],
  store: "the store's folder",
  options: outFile,
  run: ([store], { out }) => writeOutput(out, [`${JSON.stringify(showStore(store), undefined, 2)}\n`]),
});
