import { allocateBytes } from "../../common/pool.js";
import type { Tally } from "../../common/tally.js";
import { missionName } from "../../formats/decoding/missions.js";
import { type Pass, passLabel, passOf, Rejection } from "../../model/pass.js";
import { type EditOptions, parseSigmas, parseWindow } from "./options.js";

/** The editing that the user asks for by name or by limit, before any statistical test. */
export class EditRules {
  private readonly window?: [number, number];
  private readonly sigmas: Map<string, number>;
  private readonly dropped: Set<string>;
  /** Names that have matched nothing so far, and the option that gave each. */
  private readonly unmatched = new Map<string, string>();

  constructor(private readonly options: EditOptions) {
    this.window = options.heightWindow === undefined ? undefined : parseWindow(options.heightWindow);
    this.sigmas = parseSigmas(options.sigma ?? "") ?? new Map();
    this.dropped = new Set(
      options.dropPasses?.split(",").map((name) =>
        name
          .trim()
          .toLowerCase()
          .replace(/^[^/]+(?=\/)/, missionName)
          .replace(/(^|\/)0+(?=\d)/g, "$1"),
      ),
    );
    for (const mission of this.sigmas.keys()) this.unmatched.set(mission, "--sigma");
    for (const name of this.dropped) this.unmatched.set(name, "--drop-passes");
  }

  /** The pass with a `rejection` column of its own, marked by the rules. */
  apply(given: Pass): Pass {
    const pass = passOf(given, given);
    pass.rejection = allocateBytes(given.rejection.length);
    pass.rejection.set(given.rejection);
    const { rejection, heightMetres: heights } = pass;
    const names = this.dropped.size === 0 ? [] : namesOf(pass).filter((name) => this.dropped.has(name));
    for (const name of names) this.unmatched.delete(name);
    for (let row = 0; (names.length > 0 || this.window) && row < rejection.length; row++) {
      if (names.length > 0) rejection[row] ||= Rejection.unwanted;
      else if (this.window && (heights[row] < this.window[0] || heights[row] > this.window[1]))
        rejection[row] ||= Rejection.window;
    }
    if (this.options.jump !== undefined) markLargeSteps(pass, this.options.jump);
    const sigma = this.sigmas.get(pass.mission);
    if (sigma === undefined) return pass;
    this.unmatched.delete(pass.mission);
    return { ...pass, sigmaMetres: new Float64Array(heights.length).fill(sigma), sigmaEstimated: false };
  }

  /** Warns of names that matched nothing, since they are probably typing mistakes. */
  end(tally: Tally): void {
    for (const [name, option] of this.unmatched) tally.warn(`${option} names ${name}, which is not in the input`);
  }
}

/** A name without a beam stands for all the beams of the pass. */
function namesOf(pass: Pass): string[] {
  return [String(pass.number), passLabel({ ...pass, beam: undefined }), passLabel(pass).toLowerCase()];
}

/** The editing of TM-100730. A sample is kept if the step to it is small, or if it starts the first small step. */
function markLargeSteps({ heightMetres: heights, rejection }: Pass, jumpMetres: number): void {
  const rows = Array.from(rejection.keys()).filter((row) => rejection[row] === 0);
  const small = rows.map((row, index) => index > 0 && Math.abs(heights[row] - heights[rows[index - 1]]) < jumpMetres);
  const first = small.indexOf(true) - 1;
  for (const [index, row] of rows.entries()) if (!small[index] && index !== first) rejection[row] = Rejection.jump;
}
