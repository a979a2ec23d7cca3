// The meshes and the rays of bench/rays.js.

import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { orThrow } from '../dist/domain/checked.js';
import { add, dot, IDENTITY, normalize, scale, subtract } from '../dist/domain/matrix.js';
import { scene as sceneCodec } from '../dist/domain/scene/scene.js';
import { diskFiles } from '../dist/formats/files/disk.js';
import { readMesh } from '../dist/formats/meshes/read-mesh.js';
import { Heap } from '../dist/runtime/heap.js';
import { Layout } from '../dist/runtime/layout.generated.js';
import { createPacking } from '../dist/runtime/packing.js';
import { packGeometry } from '../dist/stages/build-bvh/geometry/pack-geometry.js';
import { seededRandom } from '../test/support/chi-square.js';

const BOUNCES = 8;

export function cpuSeconds(work) {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

const meshAt = async (path) => orThrow(await readMesh(path, { files: diskFiles(), warn: () => {} })()).mesh;

/** One mesh of positions and indices only. */
function merge(meshes) {
  const total = (name) => meshes.reduce((sum, mesh) => sum + mesh[name].length, 0);
  const merged = { positions: new Float32Array(total('positions')), indices: new Uint32Array(total('indices')) };
  let [floats, corners] = [0, 0];
  for (const { positions, indices, origin = [0, 0, 0] } of meshes) {
    merged.positions.set(
      positions.map((value, at) => value + origin[at % 3]),
      floats,
    );
    merged.indices.set(
      indices.map((index) => index + floats / 3),
      corners,
    );
    floats += positions.length;
    corners += indices.length;
  }
  return merged;
}

export async function dragon(shared) {
  return { mesh: merge([await meshAt(join(shared, 'corpus/meshes/stanford-dragon/dragon_vrip_res2.ply.gz'))]) };
}

export async function staircase(shared) {
  const folder = join(shared, 'corpus/tungsten/staircase');
  const { primitives, camera } = JSON.parse(await readFile(join(folder, 'scene.json'), 'utf8'));
  const meshes = [];
  for (const { file } of primitives) if (file) meshes.push(await meshAt(join(folder, file)));
  return { mesh: merge(meshes), eye: camera.transform.position };
}

/** Copies in rows of three, cut off at exactly so many million triangles. */
export function millionsOf(mesh, millions) {
  const corners = 3_000_000 * millions;
  const extent = 2 * mesh.positions.reduce((max, value) => Math.max(max, Math.abs(value)), 0);
  const copy = (_, index) => ({ ...mesh, origin: [extent * (index % 3), 0, extent * Math.floor(index / 3)] });
  const { positions, indices } = merge(Array.from({ length: Math.ceil(corners / mesh.indices.length) }, copy));
  return { positions, indices: indices.slice(0, corners) };
}

/** Builds our tree, in a heap of its own. */
export function build(mesh) {
  const heap = new Heap();
  const scene = sceneCodec.decode({ shapes: [{ type: 'mesh', file: 'mesh' }] }).right;
  const loaded = { scene, meshes: new Map([['mesh', mesh]]), bitmaps: new Map(), grids: new Map() };
  const packing = createPacking({ heap, loaded, warn: () => {}, toKernel: IDENTITY, unit: 1 });
  let geometry;
  const seconds = cpuSeconds(() => {
    geometry = packGeometry(packing);
  });
  heap.kernel.useWorld(heap.create(Layout.World, geometry.fields));
  return { heap, box: geometry.box, seconds };
}

/** Six floats a ray: the segments of diffuse paths, shuffled. Paths start at `eye`, or else all round the mesh. */
export function incoherentRays({ heap, box }, eye, count) {
  const random = seededRandom(1);
  const size = Math.hypot(...subtract(box.max, box.min));
  const inBox = () => box.min.map((low, axis) => low + random() * (box.max[axis] - low));
  const anyDirection = () => {
    const [z, azimuth] = [1 - 2 * random(), 2 * Math.PI * random()];
    return [Math.sqrt(1 - z * z) * Math.cos(azimuth), Math.sqrt(1 - z * z) * Math.sin(azimuth), z];
  };
  const [ray, surface, distance] = [heap.create(Layout.Ray, {}), heap.create(Layout.Surface, {}), heap.allocate(4)];
  const vectorOf = (name) => heap.view(Float32Array, surface + Layout.Surface.fields[name][0], 3);
  const [position, normal, found] = [vectorOf('position'), vectorOf('normal'), heap.view(Float32Array, distance, 1)];
  const rays = new Float32Array(6 * count);
  for (let made = 0; made < count; ) {
    let direction = anyDirection();
    let origin = eye ?? add(inBox(), scale(direction, -size));
    for (let bounce = 0; bounce < BOUNCES && made < count; bounce++) {
      const place = Math.floor(random() * (made + 1));
      rays.copyWithin(6 * made++, 6 * place, 6 * place + 6);
      rays.set([...origin, ...direction], 6 * place);
      heap.write(Layout.Ray, ray, { origin, direction, tMax: Infinity });
      heap.kernel.traceRays(ray, 1, distance, surface);
      if (found[0] === Infinity) break;
      const up = scale(normal, -Math.sign(dot(normal, direction)));
      origin = add(position, scale(up, 1e-5 * size));
      direction = normalize(add(up, scale(anyDirection(), 0.999)));
    }
  }
  return rays;
}
