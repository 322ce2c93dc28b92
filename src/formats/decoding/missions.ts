/* Every reader, and `--mission`, names satellites by the rules here, so that one satellite has one name. */

import { missionOfSatellite, satelliteOfMission } from "../geodyn/satellites.js";

/** Agencies' spellings, once case and punctuation are gone. */
const SPELLINGS: [RegExp, string][] = [
  [/^ostm(jason2)?/, "jason2"],
  [/^(saral)?altika/, "saral"],
  [/^(sntnl|s)(?=[36])/, "sentinel"],
  [/^sentinel6a?(mf|michaelfreilich)/, "sentinel6a"],
  [/^sentinel6(?![a-c])/, "sentinel6a"],
  [/^(geosatfollowon|gfo1)/, "gfo"],
  [/^haiyang/, "hy"],
  [/^cryosat(?!\d)/, "cryosat2"],
  [/^envisat1/, "envisat"],
  [/^topexposeidon/, "topex"],
];

/** The codes of Copernicus and RADS. A last `n` or `g` marks a new or a geodetic orbit of the same satellite. */
const CODES: [RegExp, string][] = [
  [/^ja?([123])[ng]?$/, "jason$1"],
  [/^e([12])g?$/, "ers$1"],
  [/^h(2[a-d])g?$/, "hy$1"],
  [/^(c2n?|cs2)$/, "cryosat2"],
  [/^(enn?|n1)$/, "envisat"],
  [/^(tpn?|tx)$/, "topex"],
  [/^(alg?|srl)$/, "saral"],
  [/^g2$/, "gfo"],
  [/^swonc?$/, "swot"],
  [/^s6a[lh]r$/, "sentinel6a"],
];

/** Satellites that GEODYN's table has no number for. */
const UNNUMBERED_MISSIONS = ["icesat-2", "sentinel-3c", "sentinel-6b"];

/**
 * The project's name for a satellite, from any spelling of it: `OSTM/Jason-2`, `SNTNL-3A`, `h2b` or `7502701`. Any other
 * name is only put in lower case, so that a user's `jason-1 geodetic` stays apart from `jason-1`.
 */
export function missionName(given: string): string {
  const text = given
    .normalize("NFKC")
    .replace(/\p{Cc}\[[\d;]*m/gu, "")
    .replace(/[\p{Cc}\s]+/gu, " ")
    .trim()
    .toLowerCase();
  if (/^[1-9]\d{5,6}([.,]0+)?$/.test(text)) return missionOfSatellite(Number.parseInt(text, 10));
  return knownMission(respelled(text, [...CODES, ...SPELLINGS])) ?? text;
}

/** The same for an agency's label, in which more may follow the satellite's name, as in `envisat_em_v3`. */
export function missionInLabel(label: string): string {
  const name = missionName(label.slice(0, 100));
  const plain = respelled(name, SPELLINGS);
  for (let length = plain.length; length >= 3; length--) {
    const known = knownMission(plain.slice(0, length));
    if (known) return known;
  }
  return name || "unknown";
}

/** Equal for all spellings of one mission, whether or not it is a known one. */
export function missionKey(name: string): string {
  return withoutPunctuation(missionName(name));
}

function withoutPunctuation(text: string): string {
  return text.replace(/[^\p{L}\p{N}]/gu, "");
}

function respelled(text: string, rules: [RegExp, string][]): string {
  return rules.reduce((name, [from, to]) => name.replace(from, to), withoutPunctuation(text));
}

function knownMission(plain: string): string | undefined {
  const satellite = /^[a-z]/.test(plain) ? satelliteOfMission(plain) : undefined;
  if (satellite !== undefined) return missionOfSatellite(satellite);
  return UNNUMBERED_MISSIONS.find((mission) => withoutPunctuation(mission) === plain);
}
