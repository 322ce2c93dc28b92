/** Where `cost` is least near `start`, by the Nelder–Mead simplex. `step` is the simplex's first size. */
export function minimize(
  cost: (point: number[]) => number,
  start: number[],
  step: number,
  tolerance: number,
): number[] {
  const visit = (point: number[]): { point: number[]; value: number } => {
    const value = cost(point);
    return { point, value: Number.isNaN(value) ? Number.POSITIVE_INFINITY : value };
  };
  const size = start.length;
  let simplex = [start, ...start.map((value, axis) => start.with(axis, value + step))].map(visit);
  for (let turn = 0; turn < 300 * size; turn++) {
    simplex.sort((first, second) => first.value - second.value);
    const [best, worst] = [simplex[0], simplex[size]];
    if (worst.value - best.value < tolerance) break;
    const others = simplex.slice(0, size);
    const centre = start.map((_, axis) => others.reduce((total, { point }) => total + point[axis], 0) / size);
    const reflected = visit(between(centre, worst.point, -1));
    if (reflected.value < best.value) {
      const expanded = visit(between(centre, worst.point, -2));
      simplex[size] = expanded.value < reflected.value ? expanded : reflected;
    } else if (reflected.value < simplex[size - 1].value) {
      simplex[size] = reflected;
    } else {
      const contracted = visit(between(centre, worst.point, reflected.value < worst.value ? -0.5 : 0.5));
      if (contracted.value < Math.min(worst.value, reflected.value)) simplex[size] = contracted;
      else simplex = simplex.map(({ point }) => visit(between(best.point, point, 0.5)));
    }
  }
  return simplex.reduce((best, vertex) => (vertex.value < best.value ? vertex : best)).point;
}

function between(from: number[], to: number[], share: number): number[] {
  return from.map((value, axis) => value + share * (to[axis] - value));
}
