import { writeGrids } from "../../api/merge.js";
import { reference, referenceSchema } from "../../api/reference.js";

import { defineCommand, outFolder } from "../define.js";
import { watched } from "../messages.js";

export default defineCommand({
  examples: [
    "altistream reference --region 27/42/40/48 --out egm96",
    "altistream reference --region 27/42/40/48 --max-degree 180 --out smooth",
  ],
  options: { ...referenceSchema.shape, ...outFolder },
  async run(_, options, flagsFor) {
    const grids = await reference(flagsFor(referenceSchema));
    await writeGrids(options.out, grids);
    watched(grids.tally);
  },
});
