import { noise } from '../images/support.js';
import { painted } from './support.js';

const SAMPLES = 16;

/** A chequered wall with a crease and a shadow that no AOV shows, and its estimate from 16 noisy samples a pixel. */
export function noisyScene(width, height) {
  const albedo = painted(width, height, (x, y) =>
    ((x >> 3) + (y >> 3)) % 2 ? [0.8, 0.7, 0.2] : [0.3, 0.3, 0.6],
  ).color;
  const normal = painted(width, height, (x) => (x < width / 2 ? [0, 0, 1] : [1, 0, 0])).color;
  const light = painted(width, height, (x, y) => (x < width / 2 ? 1 : 1.5) * (y < height / 3 ? 0.2 : 1 + y / height));
  const clean = { width, height, color: light.color.map((value, i) => value * albedo[i]) };

  const uniforms = noise(SAMPLES * width * height);
  const [color, variance] = [0, 1].map(() => new Float32Array(clean.color.length));
  for (let pixel = 0; pixel < width * height; pixel++) {
    const draws = uniforms.subarray(SAMPLES * pixel, SAMPLES * (pixel + 1)).map((u) => -Math.log(1 - u));
    const mean = draws.reduce((total, draw) => total + draw) / SAMPLES;
    const spread = draws.reduce((total, draw) => total + (draw - mean) ** 2, 0) / (SAMPLES * (SAMPLES - 1));
    for (let i = 3 * pixel; i < 3 * pixel + 3; i++) {
      color[i] = mean * clean.color[i];
      variance[i] = spread * clean.color[i] ** 2;
    }
  }
  return { clean, noisy: { width, height, color, albedo, normal, variance } };
}
