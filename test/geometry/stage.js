// A packed scene that tests can shoot rays at, and the meshes that they use.
import { add, cross, dot, normalize, scale, subtract } from '../../dist/domain/matrix.js';
import { packEmitters } from '../../dist/stages/build-bvh/geometry/emitters.js';
import { packGeometry } from '../../dist/stages/build-bvh/geometry/pack-geometry.js';
import { probePacking, records } from '../support/probes.js';

const xyz = (vector) => vector.slice(0, 3);
export const rounded = (vector) => vector.map(Math.fround);

export function stageOf(scene, meshes = {}) {
  const packing = probePacking(scene, { meshes });
  const { heap } = packing;
  const ray = heap.create(records.Ray, {});
  const surface = heap.create(records.Surface, {});
  const aim = (origin, direction, tMax = Infinity) => {
    heap.write(records.Ray, ray, { origin, direction, tMax });
    return ray;
  };
  const read = () => {
    const fields = heap.read(records.Surface, surface);
    for (const [name, value] of Object.entries(fields)) if (Array.isArray(value)) fields[name] = xyz(value);
    return fields;
  };
  const geometry = packGeometry(packing);
  heap.kernel.useWorld(heap.create(records.World, geometry.fields));
  return {
    packing,
    heap,
    surface,
    read,
    geometry,
    emitters: geometry.emitting.flatMap((shape) => packEmitters(packing, shape)),
    intersect: (...args) => (heap.kernel.probeIntersect(aim(...args), surface) ? read() : undefined),
    /** As `intersect`, without the cost of reading the surface. */
    reaches: (...args) => heap.kernel.probeIntersect(aim(...args), surface) !== 0,
    occluded: (...args) => heap.kernel.probeOccluded(aim(...args)) !== 0,
    blockage: (...args) => heap.kernel.probeBlockage(aim(...args)),
    /** Where a ray starts from the last hit or sample. */
    spawn(direction, { shadow = false } = {}) {
      heap.kernel.probeSpawn(surface, aim(undefined, direction), shadow);
      return xyz(heap.read(records.Ray, ray).origin);
    },
  };
}

export const pointIn = (random, radius) => rounded([0, 1, 2].map(() => radius * (2 * random() - 1)));
export const towards = (from, to) => rounded(normalize(subtract(to, from)));
export const distanceBetween = (a, b) => Math.hypot(...subtract(a, b));

export function directionFrom(random) {
  const [z, azimuth] = [1 - 2 * random(), 2 * Math.PI * random()];
  return rounded([Math.sqrt(1 - z * z) * Math.cos(azimuth), Math.sqrt(1 - z * z) * Math.sin(azimuth), z]);
}

export const meshOf = (triangles) => ({
  positions: Float32Array.from(triangles.flat(2)),
  indices: Uint32Array.from({ length: 3 * triangles.length }, (_, index) => index),
});

export function scatteredTriangles(random, count, size) {
  return Array.from({ length: count }, () => {
    const center = pointIn(random, 1);
    return [0, 1, 2].map(() => rounded(add(center, pointIn(random, size))));
  });
}

/** A closed unit ball with its poles on Z, and smooth normals. */
export function ballMesh(columns, rows) {
  const positions = [];
  const indices = [];
  for (let row = 0; row <= rows; row++) {
    const radius = row === rows ? 0 : Math.sin((Math.PI * row) / rows);
    for (let column = 0; column < columns; column++) {
      const azimuth = (2 * Math.PI * column) / columns;
      positions.push(radius * Math.cos(azimuth), radius * Math.sin(azimuth), Math.cos((Math.PI * row) / rows));
      const [here, next] = [row * columns + column, row * columns + ((column + 1) % columns)];
      if (row < rows) indices.push(here, here + columns, next + columns, here, next + columns, next);
    }
  }
  return {
    positions: Float32Array.from(positions),
    normals: Float32Array.from(positions),
    indices: Uint32Array.from(indices),
  };
}

/** The closest hit by Möller and Trumbore's test on every triangle, in double precision. */
export function bruteForce(triangles, origin, direction) {
  let best;
  for (const [a, b, c] of triangles) {
    const [edge1, edge2, offset] = [subtract(b, a), subtract(c, a), subtract(origin, a)];
    const normal = cross(edge1, edge2);
    const inverse = -1 / dot(normal, direction);
    const distance = dot(normal, offset) * inverse;
    if (!(distance > 0 && distance < (best?.distance ?? Infinity))) continue;
    const turn = scale(cross(offset, direction), inverse);
    const [u, v] = [dot(edge2, turn), -dot(edge1, turn)];
    if (u >= 0 && v >= 0 && u + v <= 1) best = { distance, normal: normalize(normal) };
  }
  return best;
}
