import { quoted, UsageError } from "../../common/errors.js";
import { passLabel } from "../../model/pass.js";
import { SparseRows, solveLeastSquares } from "../../numerics/least-squares.js";
import { mean } from "../../numerics/statistics.js";
import { type BiasFit, connectedGroups, relief } from "./crossover-fit.js";
import { CrossoverRows } from "./crossover-rows.js";
import type { Network } from "./network.js";
import { FIRST_TILT_METRES_PER_SECOND } from "./priors.js";

/**
 * The adjustment of XOVER in TM-100730: plain least squares, with one pass held at its mean offset from the reference.
 * A group that does not cross that pass's group has a held pass of its own, whose error is the surface's relief.
 */
export function fitWithHeldPass(network: Network, tilted: boolean, name: string | undefined): BiasFit {
  const { tracks, profiles, passA, passB, sigmaMetres } = network;
  const crossovers = new CrossoverRows(network, tilted);
  crossovers.weights.set(sigmaMetres.map((sigma) => sigma ** -2));
  const groups = connectedGroups(network, crossovers.weights);
  const counts = new Int32Array(tracks.length);
  for (const column of [passA, passB]) for (const pass of column) counts[pass]++;
  const busiest = (passes: number[]): number =>
    passes.reduce((best, pass) => (counts[pass] > counts[best] ? pass : best));
  const heldPass = name === undefined ? busiest([...tracks.keys()]) : findPass(network, name);

  const offsets = Float64Array.from(profiles.map((profile) => mean(profile.heightMetres)));
  const weight = relief(network, offsets) ** -2;
  const holds = new SparseRows();
  for (const passes of groups) {
    const pass = passes.includes(heldPass) ? heldPass : busiest(passes);
    holds.add([pass], [1], offsets[pass], weight);
  }
  const solution = new Float64Array(tracks.length * (tilted ? 2 : 1));
  for (let tilt = tracks.length; tilt < solution.length; tilt++)
    holds.add([tilt], [1], 0, FIRST_TILT_METRES_PER_SECOND ** -2);
  solution.set(offsets);
  const evidence = [crossovers, holds];
  solveLeastSquares(evidence, solution, 1e-8);
  return {
    solution,
    tilted,
    evidence,
    weights: crossovers.weights,
    groups,
    unmodelledMetres: 0,
    usualUnmodelledMetres: 0,
    heldPass,
  };
}

function findPass({ tracks }: Network, name: string): number {
  const wanted = name.trim().toLowerCase();
  const found = [...tracks.keys()].filter(
    (pass) => passLabel(tracks[pass]) === wanted || tracks[pass].number === Number(wanted),
  );
  const labels = [...new Set(found.map((pass) => passLabel(tracks[pass])))];
  if (labels.length === 1) return found[0];
  const cause =
    found.length === 0 ? "is not among the passes" : `could be ${labels[0]} or ${labels[1]}; give the whole label`;
  throw new UsageError(`--reference-pass ${quoted(name)} ${cause}`);
}
