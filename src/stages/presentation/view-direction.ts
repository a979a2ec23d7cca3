// Chooses the side from which a model is seen: a three-quarter view, or nearly face on if the model is flat.
import type { LoadedScene } from '../../domain/assets.js';
import { clamp } from '../../domain/clamp.js';
import {
  add,
  cofactors,
  cross,
  degrees,
  determinant,
  length,
  radians,
  scale,
  subtract,
  transformVector,
  transpose,
  type Vec2,
  type Vec3,
} from '../../domain/matrix.js';
import type { Box } from '../../runtime/packing.js';
import { byAxis } from '../build-bvh/geometry/boxes.js';
import { placedPrimitives } from './outline.js';
import { uprightFrame } from './upright.js';

/** In degrees: to the right of the front, and above the horizon. */
interface Angles {
  readonly azimuth: number;
  readonly elevation: number;
}

const THREE_QUARTER: Angles = { azimuth: 35, elevation: 20 };
/** For a model that is long from front to back, whose side says the most. */
const LENGTHWISE: Angles = { azimuth: 50, elevation: 17 };
/** From the normal of a flat model that stands. It is enough to show depth, and too little to hide a label. */
const OFF_NORMAL: Angles = { azimuth: 14, elevation: 9 };
const LYING: Angles = { azimuth: 14, elevation: 58 };
/** The footprint's shorter side over its longer. As it falls through this range, the view moves to the long side. */
const OBLONG: Vec2 = [0.6, 0.2];
/** The least extent over the next. As it falls through this range, the view moves to the flat side. */
const THIN: Vec2 = [0.28, 0.1];
/** A model is a sheet if its triangles' normals, weighted by area, have a mean of this length. A closed one's is 0. */
const SHEET = 0.6;
const SAMPLED = { triangles: 4096, instances: 256 };

function meanNormal(loaded: LoadedScene): Vec3 {
  let sum: Vec3 = [0, 0, 0];
  let area = 0;
  let instances = 0;
  for (const primitive of placedPrimitives(loaded, () => instances++ < SAMPLED.instances)) {
    if (!('mesh' in primitive)) continue;
    const { positions, indices } = primitive.mesh;
    const toScene = cofactors(primitive.matrix);
    const side = determinant(primitive.matrix) < 0 ? -1 : 1;
    const corner = (at: number): Vec3 => byAxis((axis) => positions[3 * indices[at] + axis]);
    // An odd stride meets both triangles of a quad.
    const stride = Math.floor(indices.length / 3 / SAMPLED.triangles) | 1;
    for (let at = 0; at < indices.length; at += 3 * stride) {
      const [a, b, c] = [corner(at), corner(at + 1), corner(at + 2)];
      const normal = scale(transformVector(toScene, cross(subtract(b, a), subtract(c, a))), side * stride);
      if (!Number.isFinite(length(normal))) continue;
      sum = add(sum, normal);
      area += length(normal);
    }
  }
  return scale(sum, area > 0 ? 1 / area : 0);
}

/** For a flat model whose front faces along `normal`, in the upright frame. */
function facing([x, y, z]: Vec3): Angles {
  if (Math.abs(y) > 2 * Math.hypot(x, z)) return { ...LYING, elevation: Math.sign(y) * LYING.elevation };
  const azimuth = degrees(Math.atan2(x, z));
  const elevation = degrees(Math.atan2(Math.max(y, 0), Math.hypot(x, z))) + OFF_NORMAL.elevation;
  return { azimuth: azimuth + (azimuth > 45 ? -1 : 1) * OFF_NORMAL.azimuth, elevation };
}

/** From `solid` to `flat` as the ratio falls through the range. */
function blended(solid: Angles, flat: Angles, ratio: number, [high, low]: Vec2): Angles {
  const share = clamp((high - ratio) / (high - low), 0, 1) || 0;
  const mixed = (key: keyof Angles): number => solid[key] + share * (flat[key] - solid[key]);
  return { azimuth: mixed('azimuth'), elevation: mixed('elevation') };
}

function anglesForSize(size: Vec3): Angles {
  const [least, next] = size.toSorted((a, b) => a - b);
  const thinAxis = byAxis((axis) => (axis === size.lastIndexOf(least) ? 1 : 0));
  const [width, , depth] = size;
  const usual =
    depth < width
      ? blended(THREE_QUARTER, facing([0, 0, 1]), depth / width, OBLONG)
      : blended(THREE_QUARTER, LENGTHWISE, width / depth, OBLONG);
  return blended(usual, facing(thinAxis), least / next, THIN);
}

/** The unit vector from the model towards its camera. `box` is around the model, which stands along `up`. */
export function viewDirection(loaded: LoadedScene, box: Box | undefined, up: Vec3): Vec3 {
  const frame = uprightFrame(up);
  const upright = (vector: Vec3): Vec3 => transformVector(transpose(frame), vector);
  const [x, y, z] = upright(meanNormal(loaded));
  // A sheet that faces down is seen from above all the same, unless it would then not show.
  const culls = Object.values(loaded.scene.materials).some(({ cullBackFaces }) => cullBackFaces);
  const normal: Vec3 = [x, culls ? y : Math.abs(y), z];
  const size = upright(box ? subtract(box.max, box.min) : [1, 1, 1]);
  const angles = length(normal) > SHEET ? facing(normal) : anglesForSize(byAxis((axis) => Math.abs(size[axis])));
  const [azimuth, elevation] = [angles.azimuth, angles.elevation].map((angle) => radians(Math.round(angle)));
  const level = Math.cos(elevation);
  return transformVector(frame, [level * Math.sin(azimuth), Math.sin(elevation), level * Math.cos(azimuth)]);
}
