import { removeOptions, removePasses } from "../../store/maintain.js";
import { defineCommand } from "../define.js";
import { report } from "../messages.js";

export default defineCommand({
  store: "the store's folder",
  options: removeOptions.shape,
  run: async ([store], options) => report("remove", await removePasses(store, options)),
});
