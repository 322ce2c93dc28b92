import FFT from "fft.js";

/**
 * The Fourier amplitudes of n values mirrored about the first, which makes 2n − 1. Element k is that of k cycles in
 * 2n − 1 steps; the other n − 1 only repeat these.
 */
export function mirroredAmplitudes(values: Float64Array): Float64Array {
  const mirrored = new Float64Array(2 * values.length - 1);
  mirrored.set(values);
  mirrored.set(values.subarray(1).toReversed(), values.length);
  return amplitudes(mirrored).slice(0, values.length);
}

/** fft.js needs a power of two. Bluestein's algorithm transforms any length, as a padded convolution with a chirp. */
function amplitudes(values: Float64Array): Float64Array {
  const count = values.length;
  const size = 2 ** Math.ceil(Math.log2(2 * count));
  const [signal, chirp, signalSpectrum, chirpSpectrum] = Array.from({ length: 4 }, () => new Float64Array(2 * size));
  for (let index = 0; index < count; index++) {
    // Whole turns are taken off while the angle is still an exact integer.
    const angle = (Math.PI * ((index * index) % (2 * count))) / count;
    const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
    signal.set([values[index] * cosine, -values[index] * sine], 2 * index);
    for (const at of [index, (size - index) % size]) chirp.set([cosine, sine], 2 * at);
  }
  const fft = new FFT(size);
  fft.transform(signalSpectrum, signal);
  fft.transform(chirpSpectrum, chirp);
  for (let at = 0; at < 2 * size; at += 2) {
    const [a, b, c, d] = [signalSpectrum[at], signalSpectrum[at + 1], chirpSpectrum[at], chirpSpectrum[at + 1]];
    signalSpectrum.set([a * c - b * d, a * d + b * c], at);
  }
  fft.inverseTransform(signal, signalSpectrum);
  return values.map((_, index) => Math.hypot(signal[2 * index], signal[2 * index + 1]));
}
