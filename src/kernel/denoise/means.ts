// Non-local means steered by variance and by features (Rousselle, Knaus and Zwicker 2012; Rousselle, Manzi and Zwicker
// 2013): a pixel becomes the mean of those nearby whose 3x3 patches differ from its own by no more than noise explains.
import { minInt } from '../math/scalar';
import { broadcast, maxLanes, minLanes, minus, over, plus, scale, times } from '../math/vector';
import { Slice } from '../memory/arrays';
import { borrowSlice, mark, release } from '../memory/scratch';
import { addVector, DenoiseCanvas, LANES, NoisyPlanes, patchSum, RgbPlanes, setVector } from './canvas';

@unmanaged
export class DenoisePass {
  /** Neighbours are taken up to `radius` steps away, each of `step` pixels. */
  radius!: i32;
  step!: i32;
  /** The share of the variance that is subtracted from a squared difference, as noise. */
  allowance!: f32;
  /** A neighbour's variance excuses a difference only up to this multiple of the pixel's own. */
  trust!: f32;
  /** What a unit of each squared distance costs. A neighbour whose costs distanceSquared 1 has no weight. */
  colorCost!: f32;
  albedoCost!: f32;
  normalCost!: f32;
  spaceCost!: f32;
}

/** Rows filtered together: few enough to stay in the cache through all the offsets. */
const STRIP = 12;
/** Keeps 0 / 0 away where there is no noise. The picture is scaled to a typical value of 1. */
const MIN_VARIANCE: f32 = 1e-10;
/** Weights below its fourth power add nothing, but lead to subnormal numbers, which are many times slower. */
const MIN_REST: f32 = 0.05;

function channelDistance(light: Slice<f32>, variance: Slice<f32>, at: i32, other: i32, pass: DenoisePass): v128 {
  const difference = minus(light.vector(at), light.vector(other));
  const own = variance.vector(at);
  const noise = plus(plus(own, minLanes(variance.vector(other), scale(own, pass.trust))), broadcast(MIN_VARIANCE));
  return over(times(difference, difference), noise);
}

/** Squared differences in units of their variance, between `count` pixels from `start` on and those `shift` further. */
function measureRow(
  canvas: DenoiseCanvas,
  source: NoisyPlanes,
  pass: DenoisePass,
  start: i32,
  shift: i32,
  row: Slice<f32>,
): void {
  const light = source.light;
  const variance = source.variance;
  const inside = canvas.inside;
  for (let x = -1, end = canvas.width; x <= end; x += LANES) {
    const at = start + x;
    const red = channelDistance(light.red, variance.red, at, at + shift, pass);
    const green = channelDistance(light.green, variance.green, at, at + shift, pass);
    const blue = channelDistance(light.blue, variance.blue, at, at + shift, pass);
    const excess = minus(plus(plus(red, green), blue), broadcast(3 * pass.allowance));
    setVector(row, x, times(excess, times(inside.vector(at), inside.vector(at + shift))));
  }
}

function squaredDifference(plane: Slice<f32>, at: i32, other: i32): v128 {
  const difference = minus(plane.vector(at), plane.vector(other));
  return times(difference, difference);
}

function featureDistance(feature: RgbPlanes, at: i32, other: i32): v128 {
  const partial = plus(squaredDifference(feature.red, at, other), squaredDifference(feature.green, at, other));
  return plus(partial, squaredDifference(feature.blue, at, other));
}

/** Turns the distances around one row into the weights of the pixels `shift` further. */
function weighRow(
  canvas: DenoiseCanvas,
  pass: DenoisePass,
  start: i32,
  shift: i32,
  budget: f32,
  distances: Slice<f32>,
  weights: Slice<f32>,
): void {
  for (let x = 0, end = canvas.width; x < end; x += LANES) {
    const at = start + x;
    const color = scale(maxLanes(broadcast(0), patchSum(distances, x, canvas.stride)), pass.colorCost * (1.0 / 27.0));
    const albedo = scale(featureDistance(canvas.albedo, at, at + shift), pass.albedoCost);
    const normal = scale(featureDistance(canvas.normal, at, at + shift), pass.normalCost);
    // (1 − cost)⁴ falls like e^(−4·cost) but ends at 0, so that a lamp cannot leak through a tiny weight.
    const rest = minus(broadcast(budget), plus(color, plus(albedo, normal)));
    const squared = v128.and(times(rest, rest), f32x4.gt(rest, broadcast(MIN_REST)));
    setVector(weights, x, times(times(squared, squared), canvas.inside.vector(at + shift)));
  }
}

function gatherRow(
  width: i32,
  source: NoisyPlanes,
  target: NoisyPlanes,
  start: i32,
  shift: i32,
  weights: Slice<f32>,
  totals: Slice<f32>,
): void {
  for (let channel = 0; channel < 3; channel++) {
    const light = source.light.channel(channel).from(start + shift);
    const variance = source.variance.channel(channel).from(start + shift);
    const lightSum = target.light.channel(channel).from(start);
    const varianceSum = target.variance.channel(channel).from(start);
    for (let x = 0; x < width; x += LANES) {
      const weight = weights.vector(x);
      addVector(lightSum, x, times(weight, light.vector(x)));
      addVector(varianceSum, x, times(times(weight, weight), variance.vector(x)));
    }
  }
  for (let x = 0; x < width; x += LANES) addVector(totals, x, weights.vector(x));
}

function scaleRow(planes: RgbPlanes, start: i32, width: i32, factors: Slice<f32>): void {
  for (let channel = 0; channel < 3; channel++) {
    const row = planes.channel(channel).from(start);
    for (let x = 0; x < width; x += LANES) setVector(row, x, times(row.vector(x), factors.vector(x)));
  }
}

function normaliseRow(canvas: DenoiseCanvas, target: NoisyPlanes, start: i32, totals: Slice<f32>): void {
  for (let x = 0; x < canvas.width; x += LANES) {
    setVector(totals, x, over(canvas.inside.vector(start + x), maxLanes(broadcast(1), totals.vector(x))));
  }
  scaleRow(target.light, start, canvas.width, totals);
  scaleRow(target.variance, start, canvas.width, totals);
  scaleRow(target.variance, start, canvas.width, totals);
}

function filterStrip(
  canvas: DenoiseCanvas,
  pass: DenoisePass,
  source: NoisyPlanes,
  target: NoisyPlanes,
  top: i32,
): void {
  const earlier = mark();
  const stride = canvas.stride;
  const rows = minInt(STRIP, canvas.height - top);
  const distances = borrowSlice<f32>((STRIP + 3) * stride).from(stride + LANES);
  const weights = borrowSlice<f32>(stride);
  const totals = borrowSlice<f32>(STRIP * stride);
  for (let at = 0; at < STRIP * stride; at += LANES) setVector(totals, at, broadcast(0));

  for (let dy = -pass.radius; dy <= pass.radius; dy++) {
    for (let dx = -pass.radius; dx <= pass.radius; dx++) {
      const distanceSquared = dx * dx + dy * dy;
      if (distanceSquared > pass.radius * (pass.radius + 1)) continue;
      const budget: f32 = 1 - pass.spaceCost * (distanceSquared as f32);
      const shift = pass.step * (dy * stride + dx);
      for (let y = -1; y <= rows; y++)
        measureRow(canvas, source, pass, (top + y) * stride, shift, distances.from(y * stride));
      for (let y = 0; y < rows; y++) {
        weighRow(canvas, pass, (top + y) * stride, shift, budget, distances.from(y * stride), weights);
        gatherRow(canvas.width, source, target, (top + y) * stride, shift, weights, totals.from(y * stride));
      }
    }
  }
  for (let y = 0; y < rows; y++) normaliseRow(canvas, target, (top + y) * stride, totals.from(y * stride));
  release(earlier);
}

/** `target` must be zero. It gets the weighted means and their variances, which a wider pass can go on from. */
export function filterMeans(canvas: DenoiseCanvas, pass: DenoisePass, source: NoisyPlanes, target: NoisyPlanes): void {
  for (let top = 0; top < canvas.height; top += STRIP) filterStrip(canvas, pass, source, target, top);
}
