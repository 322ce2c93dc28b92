import { verifyStore } from "../../store/maintain.js";
import { defineCommand } from "../define.js";
import { say } from "../messages.js";

export default defineCommand({
  examples: ["altistream store verify store", "altistream store verify store -q && echo sound"],
  store: "the store's folder",
  options: {},
  async run([store]) {
    const { passes, bytes } = verifyStore(store);
    say(`${store} is whole: ${passes} passes, ${bytes} bytes checked`);
  },
});
