import type { CommandBuilder } from "./define.js";

interface Entry {
  summary: string;
  load(): Promise<{ default: CommandBuilder }>;
}

/** Commands of two words share the first. */
export const FAMILIES: Record<string, string> = {
  covariance: "covariance tables",
  plot: "pictures as SVG or PNG; tracks and contours as GeoJSON too",
  store: "look after a store that ingest has made",
};

/** The headings of the help in order, each with the first words of its commands. */
export const COMMAND_GROUPS: Record<string, string[]> = {
  "From altimetry to results:": ["run", "simulate"],
  "Looking at data and results:": ["list", "plot", "compare", "convert"],
  "Data that keep arriving:": ["ingest", "store"],
  "The stages of run, for pipes:": [
    "read",
    "edit",
    "water",
    "fit",
    "cross",
    "adjust",
    "levels",
    "apply",
    "covariance",
    "caps",
    "sort",
    "collocate",
  ],
  "Other grids:": ["gravity", "average", "reference"],
  "Many machines:": ["plan", "task", "merge"],
};

export const COMMANDS: Record<string, Entry> = {
  run: {
    summary: "the whole chain, from altimetry to water levels, a geoid grid and gravity anomalies",
    load: () => import("./commands/run.js"),
  },
  read: { summary: "decode altimetry and group it into passes", load: () => import("./commands/read.js") },
  list: { summary: "list the passes, or every sample beside the reference", load: () => import("./commands/list.js") },
  edit: { summary: "reject spikes, jumps and unwanted passes", load: () => import("./commands/edit.js") },
  water: {
    summary: "tell the water from land, other basins and ice, by all its passes",
    load: () => import("./commands/water.js"),
  },
  fit: { summary: "fit each pass's ground track with a quadratic", load: () => import("./commands/fit.js") },
  cross: { summary: "find where passes cross", load: () => import("./commands/cross.js") },
  adjust: { summary: "solve for each pass's bias from crossovers", load: () => import("./commands/adjust.js") },
  apply: { summary: "subtract a solution's biases", load: () => import("./commands/apply.js") },
  levels: { summary: "the water level through time, from a solution", load: () => import("./commands/levels.js") },
  "covariance fit": {
    summary: "fit Jordan's model and the noise to the residuals along track",
    load: () => import("./commands/covariance-fit.js"),
  },
  "covariance empirical": {
    summary: "the covariances of a geoid and a gravity grid",
    load: () => import("./commands/covariance-empirical.js"),
  },
  "covariance jordan": {
    summary: "Jordan's model as a table",
    load: () => import("./commands/covariance-jordan.js"),
  },
  "covariance spectrum": {
    summary: "the amplitude spectra of a table",
    load: () => import("./commands/covariance-spectrum.js"),
  },
  caps: {
    summary: "key the samples by block of grid nodes, as lines to sort",
    load: () => import("./commands/caps.js"),
  },
  sort: { summary: "sort cap lines, as LC_ALL=C sort does", load: () => import("./commands/sort.js") },
  collocate: {
    summary: "turn sorted cap lines into geoid and gravity grids",
    load: () => import("./commands/collocate.js"),
  },
  merge: { summary: "join the parts of a grid that shards made", load: () => import("./commands/merge.js") },
  plan: {
    summary: "cut a run into tasks for many machines, and list those still to do",
    load: () => import("./commands/plan.js"),
  },
  task: { summary: "do one task of a plan", load: () => import("./commands/task.js") },
  average: { summary: "grid the heights by an inverse-distance mean", load: () => import("./commands/average.js") },
  gravity: {
    summary: "turn a geoid grid into gravity, and back",
    load: () => import("./commands/gravity.js"),
  },
  compare: {
    summary: "check a grid against points, such as ship gravity, or water levels against a gauge",
    load: () => import("./commands/compare.js"),
  },
  "plot tracks": { summary: "ground tracks by mission, on a map", load: () => import("./commands/plot-tracks.js") },
  "plot profiles": {
    summary: "height against time, a panel a pass",
    load: () => import("./commands/plot-profiles.js"),
  },
  "plot contour": {
    summary: "filled and labelled contours of a grid",
    load: () => import("./commands/plot-contour.js"),
  },
  "plot crossovers": {
    summary: "maps and histograms of crossover differences",
    load: () => import("./commands/plot-crossovers.js"),
  },
  "plot covariance": {
    summary: "a covariance table, with empirical covariances",
    load: () => import("./commands/plot-covariance.js"),
  },
  "plot levels": { summary: "the water level through time", load: () => import("./commands/plot-levels.js") },
  reference: {
    summary: "write the reference as geoid and gravity grids",
    load: () => import("./commands/reference.js"),
  },
  convert: { summary: "write a grid or a table in another format", load: () => import("./commands/convert.js") },
  ingest: {
    summary: "add altimetry to a store, which any command takes as input",
    load: () => import("./commands/ingest.js"),
  },
  "store show": { summary: "what a store holds, as JSON", load: () => import("./commands/store-show.js") },
  "store verify": { summary: "check every byte of a store", load: () => import("./commands/store-verify.js") },
  "store remove": { summary: "remove passes from a store", load: () => import("./commands/store-remove.js") },
  "store compact": {
    summary: "rewrite a store as one segment, without its removed passes",
    load: () => import("./commands/store-compact.js"),
  },
  simulate: { summary: "make an archive with a known answer", load: () => import("./commands/simulate.js") },
};
