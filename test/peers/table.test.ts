import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { unbatched } from "../../src/common/batches.js";
import { decodeTable } from "../../src/formats/table/decode.js";
import { encodePassCsv } from "../../src/formats/table/encode.js";
import { ELLIPSOIDS, heightShiftToWgs84Metres } from "../../src/geodesy/ellipsoid-shift.js";
import { joinPieces } from "../../src/model/pass.js";
import { collect, sourceOf, streamOf, strictLog } from "../support/passes.js";
import { peer, python, shared } from "../support/shared.js";

const read = (bytes, options = {}) => collect(unbatched(decodeTable(sourceOf(bytes), options, strictLog())));

test("Python's csv and datetime find the MJD table's samples in the CSV written from it", async () => {
  const path = shared("data/simulated-black-sea/first5.csv");
  const input = (await collect(encodePassCsv(streamOf(await read(readFileSync(path)))))).join("");
  const script = `
import csv, sys
from datetime import datetime
worst = 0
for a, b in zip(csv.DictReader(open(sys.argv[1])), csv.DictReader(sys.stdin), strict=True):
    seconds = datetime.fromisoformat(b["time"].replace("Z", "+00:00")).timestamp()
    errors = [float(a[k]) - float(b[k]) for k in ("lon", "lat", "height", "sigma")]
    errors += [seconds - (float(a["mjd"]) - 40587) * 86400, int(a["revolution"]) - int(b["pass"])]
    worst = max(worst, *map(abs, errors))
print(worst)`;
  expect(Number(python(["-c", script, path], { input }))).toBeLessThan(2e-6);
});

test("a table that GMT has written again gives the same samples", async () => {
  const path = shared("data/saral-atlantic/cycle22.csv");
  const rows = readFileSync(path, "utf8")
    .replace(/^.*\n/, "")
    .replace(/^saral,|Z/gm, "");
  const text = peer("gmt", ["convert", "-f2T", "--FORMAT_CLOCK_OUT=hh:mm:ss.xxxxxx", "--GMT_HISTORY=false"], {
    input: rows,
  });
  // GMT cuts its last digit of the seconds, where we would round.
  const comparable = (pieces) => ({
    ...joinPieces(pieces),
    mission: "",
    passes: pieces.flatMap(({ cycle, number, rejection }) => Array(rejection.length).fill(`${cycle}/${number}`)),
    timeSeconds: joinPieces(pieces).timeSeconds.map((time) => Math.round(time * 1e3)),
  });
  const pieces = await read(text, { columns: "cycle,pass,time,lon,lat,height" });
  expect(comparable(pieces)).toEqual(comparable(await read(readFileSync(path))));
});

test.each([0, 30, -45, 66, 89])("the shift from TOPEX at %d° is PROJ's, through Cartesian coordinates", (latitude) => {
  const steps =
    "+proj=pipeline +step +proj=unitconvert +xy_in=deg +xy_out=rad +step +proj=cart +a=6378136.3 +rf=298.257 +step +inv +proj=cart +ellps=WGS84";
  const output = peer("gdaltransform", ["-ct", steps], { input: `10 ${latitude} 0\n` });
  expect(heightShiftToWgs84Metres(ELLIPSOIDS.topex, latitude)).toBeCloseTo(Number(output.split(" ")[2]), 6);
});
