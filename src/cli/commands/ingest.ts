import * as z from "zod";
import { ingestConfig } from "../../api/store.js";
import { help } from "../../stages/options/schema.js";
import { ingestInto, ingestOptions } from "../../store/ingest.js";
import { defineCommand } from "../define.js";
import { withFileProgress } from "../file-progress.js";
import { report, say } from "../messages.js";
import { pathsOf } from "../streams.js";

export default defineCommand({
  examples: [
    "# Add what is new in a folder, and solve again",
    "altistream ingest store data/",
    "altistream run store --region 27/42/40/48 --out sea",
  ],
  store: "the store's folder, which is made if need be",
  inputs: "files or folders of altimetry, in any format that read takes",
  options: {
    config: z.string().optional().meta(help("FILE", "the pipeline file that run will be given; flags override it")),
    ...ingestOptions.shape,
  },
  defaults: async ({ config }) => (typeof config === "string" ? ingestConfig(config) : {}),
  usual: ["polygon", "region", "watersBy", "from", "until", "mission", "heights", "highRate", "config"],
  async run([store, ...inputs], options) {
    const { passes, tallies } = await withFileProgress((read) => ingestInto(store, pathsOf(inputs), options, read));
    if (tallies.read.describeRejected() !== "" || tallies.read.warnings.length > 0) report("read", tallies.read);
    report("ingest", tallies.ingest);
    say(`${store} has ${passes} passes`);
  },
});
