import { type Pass, passLabel } from "../../model/pass.js";

/** How many finished passes are remembered, to notice one that comes again. */
const REMEMBERED_PASSES = 50_000;

/** How a pass stands to the earlier ones of its label. A `part` carries one on, with no turn or long gap between. */
export type Relation = "new" | "repeat" | "overlap" | "part";

interface Span {
  startSeconds: number;
  endSeconds: number;
  startLatitude: number;
  endLatitude: number;
  fingerprint: number;
}

/** The passes that have gone downstream, as far as is needed to know them again. */
export class FinishedPasses {
  /** By label and first day, since a source without pass numbers has one label for all. */
  private readonly spans = new Map<string, Span[]>();

  constructor(private readonly gapSeconds: number) {}

  add(pass: Pass): Relation {
    const span = spanOf(pass);
    const day = Math.floor(span.startSeconds / 86_400);
    const keys = [day, day - 1, day + 1].map((near) => `${passLabel(pass)} ${pass.anomaly} ${near}`);
    let relation: Relation = "new";
    for (const other of keys.flatMap((key) => this.spans.get(key) ?? [])) {
      const found = relationOf(span, other, this.gapSeconds);
      if (found === "repeat" || found === "overlap") return found;
      if (found === "part") relation = found;
    }
    if (!this.spans.get(keys[0])?.push(span)) this.spans.set(keys[0], [span]);
    if (this.spans.size > 2 * REMEMBERED_PASSES) {
      for (const oldest of [...this.spans.keys()].slice(0, REMEMBERED_PASSES)) this.spans.delete(oldest);
    }
    return relation;
  }
}

function spanOf({ timeSeconds: times, latitudeDegrees: latitudes, heightMetres: heights }: Pass): Span {
  const last = times.length - 1;
  let fingerprint = times.length;
  for (let row = 0; row <= last; row++) fingerprint += heights[row] || 0;
  return {
    startSeconds: times[0],
    endSeconds: times[last],
    startLatitude: latitudes[0],
    endLatitude: latitudes[last],
    fingerprint,
  };
}

function relationOf(one: Span, other: Span, gapSeconds: number): Relation {
  const lead = one.startSeconds - other.startSeconds || one.endSeconds - other.endSeconds;
  if (lead === 0 && one.fingerprint === other.fingerprint) return "repeat";
  const [first, second] = lead < 0 ? [one, other] : [other, one];
  const gap = second.startSeconds - first.endSeconds;
  const step = second.startLatitude - first.endLatitude;
  // Coarse times let two passes meet at one instant without sharing a sample.
  if (gap < 0 || (gap === 0 && step === 0)) return "overlap";
  const onward = [first, second].every((span) => (span.endLatitude - span.startLatitude) * step >= 0);
  return gap <= gapSeconds && step !== 0 && onward ? "part" : "new";
}
