import { expect, test } from "vitest";
import { Tally } from "../../src/common/tally.js";
import { gaugeOfTable } from "../../src/formats/gauge/decode.js";
import { loadGaugeTable } from "../../src/io/loaders/gauge.js";
import { decoded } from "../support/products.js";
import { python, shared } from "../support/shared.js";

const PRELUDE = `
import csv, json, sys
from datetime import datetime, timezone
path = sys.argv[1]
def at(text, form):
    return datetime.strptime(text, form).replace(tzinfo=timezone.utc).timestamp()
def midday(text):
    return at(text.replace("/", "-"), "%Y-%m-%d") + 43200
`;

/** `script` sets `rows` to pairs of seconds and metres. */
function expectRows(times, values, script, path) {
  const rows = JSON.parse(python(["-c", `${PRELUDE}${script}\nprint(json.dumps(sorted(rows)))`, path]));
  const ours = times.map((seconds, row) => [seconds, values[row]]).sort((one, other) => one[0] - other[0]);
  expect(rows.length).toBeGreaterThan(1);
  expect(ours).toEqual(rows.map(([seconds, metres]) => [expect.closeTo(seconds, 3), expect.closeTo(metres, 6)]));
}

const gaugeAt = async (path) => gaugeOfTable(await loadGaugeTable(path), { flagStart: "--" }, new Tally());

test.each([
  [
    "canada-flow-and-level.csv",
    'rows = [(midday(r[2]), float(r[3])) for r in csv.reader(open(path)) if r[1:2] == ["2"]]',
  ],
  [
    "great-salt-lake.tsv",
    'rows = [(midday(r[2]), float(r[3]) * 0.3048) for r in csv.reader(open(path), delimiter="\\t") if r[0] == "USGS" and r[3]]',
  ],
  [
    "dahiti-erie.nc",
    'import netCDF4\nfile = netCDF4.Dataset(path)\nrows = [(midday(d), float(h)) for d, h in zip(file["date"][:], file["water_level"][:])]',
  ],
  [
    "g-realm-caspian.txt",
    'rows = [(at(" ".join(r[2:5]), "%Y%m%d %H %M"), float(r[5])) for r in map(str.split, open(path)) if r[0] == "TOPEX" and r[5] != "999.99"]',
  ],
])("%s has the readings that Python finds", async (name, script) => {
  const path = shared(`data/gauges/${name}`);
  const { timeSeconds, levelMetres } = await gaugeAt(path);
  expectRows(timeSeconds, levelMetres, script, path);
});

test("Canada's table of flow alone is refused", () =>
  expect(gaugeAt(shared("data/gauges/canada-flow-only.csv"))).rejects.toThrow(/holds no levels/));

const HYDROCRON = `table = csv.DictReader(json.load(open(path))["results"]["csv"].splitlines())
rows = [(at(r["time_str"], "%Y-%m-%dT%H:%M:%SZ"), float(r["wse"])) for r in table]`;

test.each([
  ["hydrocron-version-c.json", HYDROCRON],
  ["hydrocron-version-d.json", HYDROCRON],
  [
    "lakesp-with-lists.csv",
    'rows = [(946684800 + float(r["time"]), float(r["wse"]) + float(r["geoid_hght"])) for r in csv.DictReader(open(path))]',
  ],
])("%s has the heights that Python finds", async (name, script) => {
  const path = shared(`data/more-products/${name}`);
  const { column, heights } = await decoded(path);
  expectRows(column("timeSeconds"), heights, script, path);
});
