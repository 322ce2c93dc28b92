import { expect, test } from "vitest";
import { COMMANDS } from "../../src/cli/command-list.js";
import { workspace } from "../support/command.js";
import { examplesIn, helpOf } from "../support/help.js";

// Most examples take what an earlier one made. These are the files that a user would bring.
const INPUTS = `mkdir data
  altistream simulate -q --passes 60 --to geodyn --out data/archive.vbs --truth truth.csv
  cut -d, -f1,2,4 truth.csv > ship.csv
  altistream simulate -q --lakes 1 --years 1 --out lake.csv --outlines lake.geojson --levels gauge.csv
  sed '1s/$/,lake_id/; 2,$s/$/,7/' lake.csv > lakes.csv`;
const BEFORE = {
  merge: `for shard in 1/2 2/2; do
    altistream caps adjusted.pb --region 27/42/40/48 --shard $shard | altistream sort |
      altistream collocate --covariance covariance.csv --shard $shard --out parts
  done`,
};

test("the examples of every command's help run as printed", { timeout: 900_000 }, async () => {
  const { shell, attempt } = workspace();
  await shell(INPUTS);
  for (const name of Object.keys(COMMANDS)) {
    const { code, stderr } = await attempt(`${BEFORE[name] ?? ""}\n${examplesIn(await helpOf(`${name} -h`))}`);
    expect(code, `${name}: ${stderr}`).toBe(0);
  }
});
