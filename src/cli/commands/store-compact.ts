import { compactStore } from "../../store/maintain.js";
import { defineCommand } from "../define.js";
import { report } from "../messages.js";

export default defineCommand({
  examples: ["altistream store compact store", "altistream store compact store && altistream store verify store"],
  store: "the store's folder",
  options: {},
  run: async ([store]) => report("compact", await compactStore(store)),
});
