import { overallCheck } from "../collocation/validation-sums.js";
import { compareText } from "../common/text-order.js";
import { LEFT_OUT } from "../model/grid.js";
import { formatRegion } from "../model/region.js";
import { levelDatum } from "../model/solution.js";
import { extent } from "../numerics/statistics.js";
import { timeText } from "../plot/axes.js";
import { bullets, type Headline, headlines, page, paragraph, preformatted, type Section, table } from "../plot/html.js";
import { waterNodes } from "../plot/shore.js";
import { counted, decimal, grouped, shortened } from "../plot/svg.js";
import { covarianceSection, crossoverSection, leftOutMap, mapSection, type Run, trackSection } from "./figures.js";
import { levelHeadlines, levelSection } from "./levels.js";
import { cacheUse, centimetres, dataUsed, medianErrors, warningsOf } from "./numbers.js";

/** In the order of the page. A section that has nothing to show gives undefined. */
const SECTIONS: ((run: Run) => Section | undefined)[] = [
  mapSection,
  levelSection,
  trackSection,
  crossoverSection,
  covarianceSection,
  validationSection,
  rejectionSection,
  warningSection,
  settingSection,
];

const STEP_NAMES: Record<string, string> = {
  read: "Reading",
  edit: "Editing samples",
  water: "Finding the water",
  cross: "Finding crossovers",
  adjust: "Adjusting",
  apply: "Removing biases",
  covariance: "Fitting the covariance",
  caps: "Choosing samples for the grid",
  collocate: "Gridding",
  gravity: "Gravity from the geoid",
  gauge: "Reading the gauge",
};

/** `report.html`. Like the other results, it depends only on the data and the settings. */
export function reportHtml(given: Omit<Run, "sea">): string {
  const run = { ...given, sea: given.result.grids && waterNodes(given.result.grids.geoid, given.outline) };
  const { grids, region, series, solution, tallies } = run.result;
  const { aboveGeoid, anomaly, unlocated, reference } = solution.statistics;
  const times = series.levels.flatMap(({ track }) => [track.startSeconds, track.endSeconds]);
  const [start, end] = extent(times).map((seconds) => timeText(seconds).slice(0, 10));
  const warnings = warningsOf(tallies).length;
  const fields = aboveGeoid ? "Water level, and corrections to geoid and gravity" : "Water level, geoid and gravity";
  const place = unlocated ? "" : ` Region ${formatRegion(region)} (W/E/S/N).`;
  const datum =
    aboveGeoid || anomaly || unlocated
      ? `Heights above ${levelDatum(solution.statistics)}`
      : `Reference field ${reference}`;
  return page(
    grids ? fields : "Water level",
    `From satellite altimetry, ${start} to ${end}.${place} ${datum}.`,
    [
      headlines(headlineFigures(run)),
      paragraph(
        `Every error is one standard deviation.${warnings > 0 ? ` The run gave ${counted(warnings, "warning")}: see below.` : ""}`,
      ),
    ],
    SECTIONS.flatMap((section) => section(run) ?? []),
  );
}

function headlineFigures(run: Run): Headline[] {
  const { sea, outline } = run;
  const { solution, grids, tallies } = run.result;
  const errors = grids && medianErrors(grids, sea);
  const overNodes = `median of ${counted(errors?.nodes ?? 0, "node")}${outline ? " inside the outline" : sea ? " at sea" : ""}`;
  const { rmsBeforeMetres, rmsAfterMetres } = solution.statistics;
  const used = dataUsed(tallies);
  const figures = [
    ...levelHeadlines(run),
    errors && { label: "Geoid error", value: centimetres(errors.geoidMetres), detail: overNodes },
    errors && { label: "Gravity error", value: `${decimal(errors.gravityMilligals, 1)} mGal`, detail: overNodes },
    Number.isFinite(rmsAfterMetres) && {
      label: "Misfit where passes cross",
      value: centimetres(rmsAfterMetres),
      detail: `rms; ${centimetres(rmsBeforeMetres)} before adjustment`,
    },
    {
      label: "Data used",
      value: counted(used.passes, "pass", "passes"),
      detail: `${grouped(used.samples)} of ${counted(tallies.read.counts.samplesIn, "sample")}`,
    },
  ];
  return figures.flatMap((figure) => figure || []);
}

function validationSection({ result: { grids, solution } }: Run): Section | undefined {
  const checks = grids?.checks ?? [];
  if (checks.length === 0) return undefined;
  const overall = LEFT_OUT.flatMap((leftOut) => {
    const check = overallCheck(checks, leftOut);
    return check
      ? [
          [
            leftOut,
            grouped(check.samples),
            centimetres(check.rmsMetres),
            centimetres(check.referenceRmsMetres),
            decimal(check.z, 2),
          ],
        ]
      : [];
  });
  const kinds = LEFT_OUT.filter((kind) => checks.some(({ leftOut }) => leftOut === kind));
  const parts = [...new Set(checks.map(({ part }) => part))].sort(compareText).map((name) => [
    name,
    ...kinds.map((kind) => {
      const check = checks.find(({ part, leftOut }) => part === name && leftOut === kind);
      return check ? `${decimal(check.z, 2)} (${grouped(check.samples)})` : "";
    }),
  ]);
  return {
    title: "Cross-validation",
    parts: [
      paragraph(
        "Heights were left out and predicted from the rest: a fifth of the passes, everything along a stretch of ground track, and everything in an area. " +
          "A repeat pass predicts its twin, so only the last two test the gaps between the tracks.",
      ),
      table(["Left out", "Heights", "Rms miss", `Of ${levelDatum(solution.statistics)} alone`, "z"], overall, 1),
      paragraph(
        "z is the rms of each miss over its stated error. It is near 1 where the errors are honest, and over 1 where they are too small. " +
          "An error that neighbouring heights share cannot show here. To check gravity, set it against independent points with altistream compare.",
      ),
      ...(parts.length > 1
        ? [table(["Part of the region", ...kinds.map((kind) => `z of ${kind} (heights)`)], parts, 1)]
        : []),
    ],
  };
}

function rejectionSection(run: Run): Section {
  const { tallies, grids, solution } = run.result;
  const crossed = grids || solution.statistics.crossoversUsed > 0;
  const stages = Object.entries(tallies).filter(([stage]) => crossed || stage !== "cross");
  const rows = stages.flatMap(([stage, { rejected }]) =>
    Object.entries(rejected)
      .sort((first, second) => second[1] - first[1] || compareText(first[0], second[0]))
      .map(([reason, count]) => [STEP_NAMES[stage] ?? stage, reason, counted(count, itemOf(stage, reason))]),
  );
  const parts = [...leftOutMap(run), ...(rows.length > 0 ? [table(["Step", "Reason", "Left out"], rows, 2)] : [])];
  return {
    title: "What was left out",
    parts: parts.length > 0 ? parts : [paragraph("Nothing.")],
  };
}

function itemOf(stage: string, reason: string): string {
  if (stage === "gravity") return "node";
  if (stage === "gauge") return "row";
  return /\b(node|file|record)\b/.exec(reason)?.[1] ?? (["cross", "adjust"].includes(stage) ? "crossover" : "sample");
}

function warningSection({ result: { tallies } }: Run): Section {
  const warnings = warningsOf(tallies).map((warning) => shortened(warning, 1000));
  return { title: "Warnings", parts: [warnings.length > 0 ? bullets(warnings) : paragraph("None.")] };
}

function settingSection({ pipelineText, result }: Run): Section {
  const cached = cacheUse(result.tallies);
  return {
    title: "Settings",
    parts: [
      paragraph(
        "These are in pipeline.yaml, and altistream run --config pipeline.yaml repeats the run on the same input.",
      ),
      preformatted(pipelineText),
      ...(cached ? [paragraph(`${cached} came from the store's cache.`)] : []),
    ],
  };
}
