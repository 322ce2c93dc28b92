// Closed forms that tests compare with. Nothing here comes from src.
export const RADIANS = Math.PI / 180;
export const METRES_PER_DEGREE = 6_371_008.8 * RADIANS;

export function vectorOf(longitude, latitude) {
  const [east, north] = [longitude * RADIANS, latitude * RADIANS];
  return [Math.cos(north) * Math.cos(east), Math.cos(north) * Math.sin(east), Math.sin(north)];
}

export function placeOf([x, y, z]) {
  return [Math.atan2(y, x) / RADIANS, Math.atan2(z, Math.hypot(x, y)) / RADIANS];
}

export function crossProduct([a, b, c], [x, y, z]) {
  return [b * z - c * y, c * x - a * z, a * y - b * x];
}

export function dotProduct([a, b, c], [x, y, z]) {
  return a * x + b * y + c * z;
}

/** The great-circle distance between two [longitude, latitude]. */
export function degreesBetween(first, second) {
  const [one, other] = [vectorOf(...first), vectorOf(...second)];
  return Math.atan2(Math.hypot(...crossProduct(one, other)), dotProduct(one, other)) / RADIANS;
}

export function placesOf(samples) {
  return Array.from(samples.longitudeDegrees, (longitude, row) => [longitude, samples.latitudeDegrees[row]]);
}

/** Jordan's Cnn over σn², at x = distance / D. */
export function jordanShape(x) {
  return (1 + x + (x * x) / 3) * Math.exp(-x);
}

export function rms(values) {
  return Math.sqrt(values.reduce((total, value) => total + value * value, 0) / values.length);
}

export function worstDifference(found, expected) {
  if (found.length !== expected.length) throw new Error(`found ${found.length} values, expected ${expected.length}`);
  return found.reduce((worst, value, index) => Math.max(worst, Math.abs(value - expected[index])), 0);
}
