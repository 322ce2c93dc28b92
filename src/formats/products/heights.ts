/* Which of a product's rates and retrackers is read, and which variables add up to a height. */

import { errorAt } from "../../common/errors.js";
import { parseSum } from "../decoding/sums.js";
import type { NetcdfVariable } from "../netcdf/read.js";
import { agencyHeights } from "./agency-heights.js";
import { inlandHeights, seaHeights, type Terms, uncorrected, withoutTides } from "./built-heights.js";
import type { RateVariables } from "./catalogue/entry.js";
import { type Context, find, findFilled, measured, need, negated } from "./fields.js";
import { troposphereInOwn, troposphereInSum } from "./troposphere.js";
import { has } from "./variables.js";

export interface Heights {
  rate: RateVariables;
  isHighRate: boolean;
  /** Finds the variables, which a file that misses the selection is spared. */
  findTerms(): Terms;
  /** True when the heights come from ranges, which a lost echo can make anything. */
  fromRanges: boolean;
  /** True when the user asked for heights that are not the ones the agency edited for the sea. */
  forLakes: boolean;
}

export function chooseHeights(context: Context): Heights {
  const { source, product, options, choices, warn } = context;
  const forLakes = options.heights === "inland" || options.retracker === "ocog";
  const named = choices.find(({ role }) => role === "height");
  const sum = named?.source
    ? parseSum(named.source, (name) => context.file.variables.has(name.replace(/^\//, "")))
    : [];
  if (sum.length > 1 || sum[0]?.sign === -1) {
    const terms = sum.map(({ name, sign }) => {
      const field = measured(context, need(context, name.replace(/^\//, ""), "height"), "height", named?.unit);
      return sign < 0 ? negated(field) : field;
    });
    const rate = product.highRate ?? product.records;
    const findTerms = (): Terms => ({ terms, anomaly: false, troposphere: troposphereInSum(terms) });
    return { rate, isHighRate: rate !== product.records, findTerms, fromRanges: true, forLakes: true };
  }

  const inland = product.swath?.inland;
  if (inland && forLakes && !named) {
    const findTerms = (): Terms => withoutTides(context, inland);
    return {
      rate: { ...product.records, flags: inland.flags },
      isHighRate: false,
      findTerms,
      fromRanges: true,
      forLakes,
    };
  }
  if (inland && ![product.records.height, product.records.sla].some((names) => has(context.file, names)))
    throw errorAt(source, "variables", "there are heights with their tides, but no anomalies; give --heights inland");

  const hasOwn = [product.records, product.highRate].some((rate) => rate?.height ?? rate?.sla);
  const built = !hasOwn || (forLakes && !product.inland);
  if (built && !product.inlandCorrections) {
    const option = options.retracker === "ocog" ? "--retracker ocog" : "--heights inland";
    throw errorAt(
      source,
      option,
      `heights cannot be built from a ${product.name} file; leave out the option, or the file`,
    );
  }
  if (built && !forLakes && !product.inland)
    warn(
      `${product.name} files have no heights, so inland ones are built; at sea, the ocean tide stays in them; for a lake, give --heights inland`,
    );
  const { rate, isHighRate } = chooseRate(context, built);
  const findTerms = (): Terms =>
    built
      ? {
          ...inlandHeights(context, rate),
          agency: agencyHeights(context, rate, () => ownHeights(context, product.records)),
        }
      : productHeights(context, rate, isHighRate);
  const fromRanges = built || isHighRate || ![rate.height, rate.sla].some((names) => has(context.file, names));
  return { findTerms, rate, isHighRate, fromRanges, forLakes };
}

/** The rate and the retracker that were asked for or, where the user left the choice open, those that the file has. */
function chooseRate({ source, file, product, options, warn }: Context, built: boolean) {
  const rates = options.highRate ? [product.highRate, product.records] : [product.records, product.highRate];
  const hasOcog = rates.some((rate) => rate?.ocog);
  const asked = product.inland && !hasOcog ? undefined : options.retracker;
  const retrackers = asked ? [asked] : built || product.inland ? ["ocean", "ocog"] : ["ocean"];
  for (const given of rates) {
    for (const retracker of retrackers) {
      const rate = given && (retracker === "ocog" ? withOcog(given) : given);
      const sources = built ? [rate?.range] : [rate?.height, rate?.sla, rate?.range];
      if (!rate || !has(file, rate.time) || !sources.some((names) => has(file, names))) continue;
      const isHighRate = given !== product.records;
      if (options.highRate && !isHighRate && !product.inland)
        warn(
          `--high-rate: ${product.name} files without such heights are read at the rate they have; download a product that has them, or try --heights inland`,
        );
      return { rate, isHighRate };
    }
  }
  if (asked)
    throw errorAt(source, `--retracker ${asked}`, "the file has no ranges of that retracker; leave out the option");
  if (!built && hasOcog)
    throw errorAt(source, "variables", "there are OCOG ranges but no heights; --retracker ocog builds them");
  return { rate: product.records, isHighRate: false };
}

function withOcog({ ocog, flags = [], ...rate }: RateVariables): RateVariables | undefined {
  if (!ocog) return undefined;
  const others = flags.filter(({ kind }) => kind !== "range");
  return { ...rate, sla: undefined, range: ocog.range, height: ocog.height, flags: [...others, ...(ocog.flags ?? [])] };
}

function productHeights(context: Context, rate: RateVariables, isHighRate: boolean): Terms {
  const { records } = context.product;
  const own = ownHeights(context, rate);
  if (own) return own;
  const atOneHertz = isHighRate && ownHeights(context, records);
  if (!atOneHertz) {
    const atSea = seaHeights(context, rate);
    if (atSea) return atSea;
    // This throws if the advice below would not work.
    inlandHeights(context, rate);
    throw errorAt(context.source, "variables", "there are ranges but no heights; --heights inland builds them");
  }
  // Height less (altitude − range) is minus the sum of whichever corrections the agency chose.
  const corrections = [...atOneHertz.terms, ...uncorrected(context, records).map(negated)];
  const [{ variable }] = atOneHertz.terms;
  return {
    ...atOneHertz,
    terms: [...uncorrected(context, rate), ...corrections],
    agency: { name: variable.name, difference: atOneHertz.terms.map(negated), comparable: "at sea" },
  };
}

function ownHeights(context: Context, rate: RateVariables): Terms | undefined {
  const { records } = context.product;
  const height = find(context, rate.height, "height");
  const sla = height ? undefined : findFilled(context, rate.sla, "sla");
  let mss = sla && meanSurface(context, rate, sla);
  // Some products give anomalies at the high rate, and their mean surface at 1 Hz only.
  if (sla && !mss && rate !== records) mss = meanSurface(context, records, find(context, records.sla, "sla") ?? sla);
  const terms = [height, sla, mss].flatMap((variable) => (variable ? [measured(context, variable, "height")] : []));
  if (terms.length === 0) return undefined;
  const anomaly = !height && !mss;
  return { terms, anomaly, troposphere: anomaly ? undefined : troposphereInOwn(context, terms[0].variable) };
}

/** Files carry several mean surfaces, and which one the anomaly is from changes between versions. Its comment says. */
function meanSurface(context: Context, { mss }: RateVariables, sla: NetcdfVariable): NetcdfVariable | undefined {
  const named = /mean_sea_surf\w*/.exec(String(sla.attributes.comment))?.[0];
  if (!mss || !named || context.choices.some(({ role }) => role === "mss")) return find(context, mss, "mss");
  const usual = mss.split(" ");
  const group = usual[0].slice(0, usual[0].lastIndexOf("/") + 1);
  const rateMark = /_(01|20_ku)$/.exec(usual[0])?.[0] ?? "";
  const names = [group + named, group + named + rateMark, ...usual.filter((name) => name.startsWith(group + named))];
  return find(context, names.join(" "), "mss");
}
