import { beforeAll, describe, expect, it } from "vitest";
import { expectRefusal, workspace } from "../support/command.js";

const { call, tryCall, shell, read, write, files } = workspace();
const summaryOf = (folder) => JSON.parse(read(`${folder}/summary.json`).toString());
const rowsOf = (name) => read(name).toString().trim().split("\n").slice(1);

beforeAll(() => call("altistream simulate --passes 20 --out sea.csv; altistream read sea.csv --out clean.csv"));

describe("folders", () => {
  it("skips what is not altimetry with a note, and an earlier result too", async () => {
    write("mixed/README.md", "# Notes\n\nDownloaded on Monday.\n");
    write("mixed/map.png", Buffer.from("89504e470d0a1a0a0000000d49484452", "hex"));
    write("mixed/_SUCCESS", "");
    await shell("mkdir mixed/2015 && gzip < sea.csv > mixed/2015/sea.csv.gz");
    await call("altistream run mixed --spacing 1 --threads 1 --out mixed/result");
    const { code, stdout, stderr } = await tryCall("altistream read mixed --to csv");
    expect(code, stderr).toBe(0);
    expect(stdout).toBe(read("clean.csv").toString());
    expect(stderr).toMatch(/skipped mixed\/README.md/);
  });

  it("does not take a damaged data file for something else", async () => {
    await shell("mkdir damaged && cp sea.csv damaged && head -c 5000 /dev/zero > damaged/day2.nc");
    expectRefusal(await tryCall("altistream read damaged --to csv"), 1, /day2.nc: byte 0: starts with only zeros/);
    const { stdout, stderr } = await tryCall("altistream read damaged --to csv --skip-bad");
    expect(stdout).toBe(read("clean.csv").toString());
    expect(stderr).toMatch(/rest of a damaged file: 1/);
  });

  it("says why a folder gave nothing", async () => {
    write("notes/README.md", "Nothing here.\n");
    expectRefusal(
      await tryCall("altistream read notes --to csv"),
      1,
      /no samples[\s\S]*README.md: not an altimetry table/,
    );
  });
});

describe("passes", () => {
  it("come out the same from shuffled rows, repeats and parts in several files", async () => {
    const rows = rowsOf("sea.csv");
    const header = "mission,cycle,pass,time,lon,lat,height,sigma\n";
    for (const part of [0, 1, 2]) {
      const mine = rows.filter((_, row) => row % 3 === part || row % 7 === 0).reverse();
      write(`parts/${part}.csv`, `${header}${mine.join("\n")}\n`);
    }
    expect(await call("altistream read parts --to csv")).toBe(read("clean.csv").toString());
  });

  it("--skip-bad counts and names a bad row, and keeps the rest", async () => {
    await call("sed '50s/,4[0-9][.]/,4x./' sea.csv > bad.csv");
    expectRefusal(await tryCall("altistream read bad.csv --out never.csv"), 1, /bad.csv: line 50/);
    const { stderr } = await tryCall("altistream read bad.csv --skip-bad --out rest.csv");
    expect(stderr).toMatch(/bad record: 1[\s\S]*skipped bad.csv: line 50/);
    expect(rowsOf("rest.csv").length).toBe(rowsOf("clean.csv").length - 1);
  });

  it("crossovers that are given twice count once", async () => {
    await call("altistream edit sea.csv | altistream cross > crossovers.pb");
    const twice = await call("cat crossovers.pb crossovers.pb | altistream adjust --to csv");
    expect(twice).toBe(await call("altistream adjust crossovers.pb --to csv"));
  });
});

describe("levels without a grid", () => {
  it("anomalies give levels, and an error that names the option when a grid is insisted on", async () => {
    await call(
      "sed '1s/height/sla/' sea.csv > anomalies.csv; altistream run sea.csv --spacing 1 --threads 1 --out levels",
    );
    const before = files("levels");
    expectRefusal(await tryCall("altistream run anomalies.csv --grid --out levels"), 1, /no geoid.*--mean-surface/);
    expect(files("levels")).toEqual(before);
    await call("altistream run anomalies.csv --spacing 1 --out levels");
    expect(summaryOf("levels").noGrid).toMatch(/--mean-surface/);
    expect(Object.keys(files("levels"))).not.toContain("geoid.nc");
    expect(rowsOf("levels/levels.csv").length).toBe(20);
  });

  it("one track over a high lake gives its level through time, and says why there is no grid", async () => {
    const level = (cycle) => 3810 + Math.sin(cycle / 6);
    const rows = Array.from({ length: 40 * 6 }, (_, index) => {
      const [cycle, step] = [Math.floor(index / 6), index % 6];
      const time = new Date(Date.UTC(2020, 0, 1 + 10 * cycle, 0, 0, step)).toISOString();
      return `jason-3,${cycle},7,${time},${-69.5 + step / 50},${-16 + step / 20},${level(cycle) + Math.sin(index ** 2) / 50}\n`;
    });
    write("lake.csv", `mission,cycle,pass,time,lon,lat,height\n${rows.join("")}`);
    const { stderr } = await tryCall(
      "altistream run lake.csv --reference none --region -70/-69/-17/-15 --spacing 0.1 --out lake",
    );
    expect(stderr).toMatch(/no grid: .*only one ground track/);
    const levels = rowsOf("lake/levels.csv").map((row) => Number(row.split(",")[1]));
    expect(levels.length).toBe(40);
    for (const [cycle, found] of levels.entries()) expect(Math.abs(found - level(cycle))).toBeLessThan(0.03);
  });
});

it.runIf(process.platform === "linux")(
  "a limit on addresses changes no byte, and leaves room for collocation",
  async () => {
    const edit = "altistream edit sea.csv | cksum";
    expect(await shell(`ulimit -v 6000000; ${edit}`)).toBe(await call(edit));
    await shell("ulimit -v 16000000; altistream run sea.csv --spacing 1 --threads 1 --out limited");
  },
);
