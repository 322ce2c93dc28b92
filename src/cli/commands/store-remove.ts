import { removeOptions, removePasses } from "../../store/maintain.js";
import { defineCommand } from "../define.js";
import { report } from "../messages.js";

export default defineCommand({
  examples: [
    "altistream store remove store --mission seasat --from 1978-06-01",
    "altistream store remove store --until 1976-03-31",
  ],
  store: "the store's folder",
  options: removeOptions.shape,
  run: async ([store], options) => report("remove", await removePasses(store, options)),
});
