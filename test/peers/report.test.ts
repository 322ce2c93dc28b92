import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { afterAll, expect, test } from "vitest";
import { workspace } from "../support/command.js";
import { peer, shared } from "../support/shared.js";

const { shell, path, read } = workspace();
const browser = await chromium.launch({ executablePath: peer("sh", ["-c", "command -v chromium"]).trim() });
afterAll(() => browser.close());

test.each([
  ["black-sea", `"${shared("data/simulated-black-sea/archive.vbs")}" --region 26.5/42.5/40/48`, 11],
  ["atlantic", `"${shared("data/saral-atlantic/cycle22.csv")}" --region 335/349/-7/0 --spacing 0.125`, 11],
  ["anomalies", `"${shared("data/jason3-daily")}" --region 26.5/42.5/40/48`, 4],
])("Chromium shows the report of %s with no error and no request", async (name, input, figureCount) => {
  await shell(`altistream run ${input} --out ${name}`);
  const url = pathToFileURL(path(`${name}/report.html`)).href;
  const page = await browser.newPage({ viewport: { width: 400, height: 800 } });
  const [messages, requests] = [[], []];
  page.on("console", (message) => messages.push(message.text()));
  page.on("pageerror", (error) => messages.push(error.message));
  page.on("request", (request) => requests.push(request.url()));
  await page.goto(url, { waitUntil: "networkidle" });
  expect(messages).toEqual([]);
  expect(requests).toEqual([url]);
  expect(await page.locator("figure > svg:visible").count()).toBe(figureCount);
  const found = await page.evaluate(() => ({
    ids: [...document.querySelectorAll("[id]")].map(({ id }) => `#${id}`),
    links: [...document.querySelectorAll("a, use")].map((link) => link.getAttribute("href")),
    width: document.documentElement.scrollWidth,
    tallestRow: Math.max(...[...document.querySelectorAll("tr")].map((row) => row.offsetHeight)),
  }));
  expect(new Set(found.ids).size).toBe(found.ids.length);
  expect(found.ids).toEqual(expect.arrayContaining(found.links));
  expect(found.width).toBe(400);
  // A column that is squeezed to a letter's width makes its rows many lines tall.
  expect(found.tallestRow).toBeLessThan(110);
});

test("across 180°, GDAL reads the GeoJSON, its contours are as long as ours, and the SVG is well-formed XML", async () => {
  await shell(`altistream simulate --centre 180/-20 --passes 40 > passes.pb
    altistream reference --region 175/185/-24/-16 --out egm96
    altistream plot tracks passes.pb --out tracks.geojson
    altistream plot contour egm96/geoid.nc --lowest 50 --highest 50 --out ours.geojson
    gdal_contour -q -fl 50 NETCDF:egm96/geoid.nc:geoid theirs.geojson
    altistream plot tracks passes.pb --title $'<&"\\001' | /usr/bin/python3 -c 'import sys, xml.dom.minidom as x; x.parse(sys.stdin)'`);
  expect(await shell("ogrinfo -so -al tracks.geojson")).toMatch(
    /Feature Count: 40\nExtent: \(-180\.0+, \S+ - \(180\.0+, /,
  );
  // GDAL carries its lines half a cell past the outer nodes.
  const inside = ([x, y]) => Math.abs(Math.abs(x) - 180) <= 5.001 && Math.abs(y + 20) <= 4.001;
  const lengthIn = (name) =>
    JSON.parse(read(name))
      .features.flatMap(({ geometry }) =>
        geometry.type === "LineString" ? [geometry.coordinates] : geometry.coordinates,
      )
      .map((line) => line.filter(inside))
      .flatMap((line) => line.slice(1).map(([x, y], place) => Math.hypot(x - line[place][0], y - line[place][1])))
      .reduce((sum, length) => sum + length);
  expect(lengthIn("ours.geojson")).toBeCloseTo(lengthIn("theirs.geojson"), 2);
});
