import { middleSeconds } from "../model/crossover.js";
import type { ComparedGauge } from "../model/gauge.js";
import { USED, type WaterLevel } from "../model/levels.js";
import { clamp } from "../numerics/statistics.js";
import { longestStepSeconds } from "../stages/compare/gauge.js";
import type { Chart } from "./axes.js";
import { type LegendEntry, lineMark } from "./colours.js";
import { decimal, distinct, FAINT_INK, grouped, type Point, segment, strokes } from "./svg.js";

/* What a chart of levels shows beside the used passes and their curve. */

interface Layer extends LegendEntry {
  body: string;
}

/** No mission has this colour. */
const GAUGE_COLOUR = "#e7298a";

/** The marks at the edge have their centres this many pixels inside it. */
const EDGE_INSET = 5;

/** The gauge's times and levels within a span, shifted onto the curve and split at the gaps. */
export function gaugeSpells(gauge: ComparedGauge, [start, end]: [number, number]): Point[][] {
  const [spells, longest] = [[] as Point[][], longestStepSeconds(gauge)];
  gauge.timeSeconds.forEach((seconds, index) => {
    if (seconds < start || seconds > end) return;
    if (spells.length === 0 || seconds - gauge.timeSeconds[index - 1] > longest) spells.push([]);
    spells[spells.length - 1].push([seconds, gauge.levelMetres[index] + gauge.comparison.mean]);
  });
  return spells;
}

export function gaugeLayer({ comparison: { mean } }: ComparedGauge, spells: Point[][], { x, y }: Chart): Layer {
  const lines = spells.map((spell) => distinct(spell.map(([seconds, metres]) => [x(seconds), y(metres)])));
  return {
    label: `gauge, ${mean < 0 ? "lowered" : "raised"} by the mean difference of ${decimal(Math.abs(mean), 2)} m`,
    mark: lineMark(GAUGE_COLOUR, 1.2),
    body: strokes(lines, GAUGE_COLOUR, 1.2),
  };
}

/** Marks each pass that was not used: at its level, at the edge that it lies beyond, or at the foot if it has none. */
export function unusedLayers(rows: WaterLevel[], { x, y, height }: Chart): Layer[] {
  const points = rows
    .filter(({ flag }) => flag !== USED)
    .map(
      ({ track, levelMetres }): Point => [
        x(middleSeconds(track)),
        Number.isNaN(levelMetres) ? levelMetres : y(levelMetres),
      ],
    );
  const kinds = [
    { label: "not used", has: (down: number) => down >= 0 && down <= height, shape: cross },
    { label: "not used, above the scale", has: (down: number) => down < 0, shape: arrowhead(-1) },
    { label: "not used, below the scale", has: (down: number) => down > height, shape: arrowhead(1) },
    { label: "no level measured", has: Number.isNaN, shape: tick },
  ];
  return kinds.flatMap(({ label, has, shape }) => {
    const own = points
      .filter(([, down]) => has(down))
      .map(
        ([right, down]): Point => [right, clamp(Number.isNaN(down) ? height : down, EDGE_INSET, height - EDGE_INSET)],
      );
    if (own.length === 0) return [];
    const draw = (at: Point[]): string => strokes(at.flatMap(shape), FAINT_INK, 1.2);
    return { label: `${label} (${grouped(own.length)})`, mark: draw([[0, 0]]), body: draw(distinct(own)) };
  });
}

function cross([x, y]: Point): Point[][] {
  return [segment(x - 3, y - 3, x + 3, y + 3), segment(x - 3, y + 3, x + 3, y - 3)];
}

function arrowhead(down: 1 | -1): (at: Point) => Point[][] {
  return ([x, y]) => [-3.5, 3.5].map((side) => segment(x + side, y - 3 * down, x, y + 3 * down));
}

function tick([x, y]: Point): Point[][] {
  return [segment(x, y - 4, x, y + 4)];
}
