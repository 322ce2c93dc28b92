import { writeGrids } from "../../api/merge.js";
import { reference, referenceSchema } from "../../api/reference.js";

import { defineCommand, outFolder } from "../define.js";

export default defineCommand({
  options: { ...referenceSchema.shape, ...outFolder },
  async run(_, options, flagsFor) {
    await writeGrids(options.out, await reference(flagsFor(referenceSchema)));
  },
});
