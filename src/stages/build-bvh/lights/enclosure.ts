import { clamp } from '../../../domain/clamp.js';
import { length, scale, type Vec3 } from '../../../domain/matrix.js';
import { AXIS, type Cluster, CUTOFF, MAX, MIN, ROW_SIZE, SPREAD } from './rows.js';

/** The sphere and the cones around a cluster of lights, as in the kernel's `LightNode`. */
export interface Enclosure {
  readonly center: Vec3;
  readonly radius: number;
  readonly axis: Vec3;
  readonly cosSpread: number;
  readonly cosCutoff: number;
}

/** Room for the kernel's rounding: as a share of a coordinate, and in a cosine. */
const POSITION_SLACK = 3e-7;
const COSINE_SLACK = 2e-6;
/** Keeps one over a radius squared finite in 32 bits. */
const MIN_RADIUS = 1e-10;

function meanAxis(rows: Float64Array, { start, end }: Cluster): Vec3 {
  const total: [number, number, number] = [0, 0, 0];
  for (let row = start * ROW_SIZE; row < end * ROW_SIZE; row += ROW_SIZE) {
    for (let k = 0; k < 3; k++) total[k] += rows[row + AXIS + k];
  }
  return length(total) > 1e-9 ? scale(total, 1 / length(total)) : [0, 0, 1];
}

/** cos min(π, θ + spread), given cos θ. */
function widened(cosine: number, spread: number): number {
  const bounded = clamp(cosine, -1, 1);
  if (spread === 0) return bounded;
  return spread >= Math.PI ? -1 : Math.cos(Math.min(Math.acos(bounded) + spread, Math.PI));
}

export function enclose(rows: Float64Array, cluster: Cluster): Enclosure {
  const { start, end, box } = cluster;
  const middle = (k: number): number => (box[MIN + k] + box[MAX + k]) / 2;
  const center: Vec3 = [middle(0), middle(1), middle(2)];
  const axis = meanAxis(rows, cluster);
  let radiusSquared = 0;
  let cosSpread = 1;
  let cutoff = 0;
  for (let row = start * ROW_SIZE; row < end * ROW_SIZE; row += ROW_SIZE) {
    let furthest = 0;
    let cosine = 0;
    for (let k = 0; k < 3; k++) {
      furthest += Math.max(center[k] - rows[row + MIN + k], rows[row + MAX + k] - center[k]) ** 2;
      cosine += axis[k] * rows[row + AXIS + k];
    }
    radiusSquared = Math.max(radiusSquared, furthest);
    cosSpread = Math.min(cosSpread, widened(cosine, rows[row + SPREAD]));
    cutoff = Math.max(cutoff, rows[row + CUTOFF]);
  }
  const radius = Math.sqrt(radiusSquared) + POSITION_SLACK * length(center) + MIN_RADIUS;
  return { center, radius, axis, cosSpread, cosCutoff: Math.max(0, Math.cos(cutoff) - COSINE_SLACK) };
}
