// Path-traced samples a second against Cycles, on the same triangles with every material made diffuse.
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { compareFrames, decodeScene, readImage } from 'lumenflow';
import { radians, transformPoint } from '../dist/domain/matrix.js';
import { cameraToWorld } from '../dist/domain/scene/camera.js';
import { matrixOf } from '../dist/domain/scene/transform.js';
import { interleaved, row } from './support/figures.js';
import { inScratch, ourRender, timed, UNSPLIT } from './support/programs.js';

const SCRIPT = fileURLToPath(new URL('cycles.py', import.meta.url));
const SEGMENTS = 10;
const SCENES = {
  'Cornell box': ['references/cornell-box', { spp: 256, size: [192, 108] }],
  'diffuse staircase': ['corpus/tungsten/staircase', { spp: 32, size: [180, 320] }],
};

const CUBE = {
  positions: [0, 1, 2, 3, 4, 5, 6, 7].flatMap((corner) => [1, 2, 4].map((bit) => (corner & bit ? 0.5 : -0.5))),
  indices: [
    [0, 2, 3, 1],
    [4, 5, 7, 6],
    [0, 1, 5, 4],
    [2, 6, 7, 3],
    [0, 4, 6, 2],
    [1, 3, 7, 5],
  ].flatMap(([a, b, c, d]) => [a, b, c, a, c, d]),
};

function partOf(shape, { scene, meshes }) {
  const quad = shape.corners && { positions: shape.corners.flat(), indices: [0, 1, 2, 0, 2, 3] };
  const { positions, indices } = quad ?? (shape.type === 'cube' ? CUBE : meshes.get(shape.file));
  const matrix = matrixOf(shape.transform);
  const points = Array.from({ length: positions.length / 3 }, (_, at) =>
    transformPoint(matrix, positions.slice(3 * at, 3 * at + 3)),
  );
  const { albedo } = scene.materials[shape.material] ?? shape.material;
  const part = {
    positions: points.flat(),
    indices: [...indices],
    albedo: Array.isArray(albedo) ? albedo : [0.5, 0.5, 0.5],
  };
  return shape.emission ? { ...part, albedo: [0, 0, 0], radiance: shape.emission.radiance } : part;
}

const shapeOf = ({ positions, indices, albedo, radiance }) => ({
  type: 'mesh',
  positions,
  indices,
  material: { type: 'lambert', albedo },
  emission: radiance && { radiance, twoSided: true },
});

async function race({ shared, blender, seeds }, folder, source, settings) {
  const loaded = await decodeScene(join(shared, source, 'scene.json'));
  const { camera, shapes } = loaded.scene;
  const parts = shapes.map((shape) => partOf(shape, loaded));
  const [native, described, output] = ['native.json', 'cycles.json', 'cycles.exr'].map((name) => join(folder, name));
  await writeFile(
    native,
    JSON.stringify({ lumenflow: 1, camera, shapes: parts.map(shapeOf), integrator: { maxDepth: SEGMENTS } }),
  );
  const view = { cameraToWorld: cameraToWorld(camera), fov: radians(camera.fov) };
  await writeFile(described, JSON.stringify({ ...settings, ...view, parts, output, segments: SEGMENTS }));

  const thousands = (settings.size[0] * settings.size[1] * settings.spp) / 1e3;
  let picture;
  const ours = async (seed) => {
    picture = await ourRender(native, { ...settings, seed, flags: UNSPLIT });
    return thousands / picture.seconds;
  };
  const theirs = async () => {
    const { stdout } = await timed(blender, ['-b', '--factory-startup', '-P', SCRIPT, '--', described]);
    const { meanRatio } = compareFrames(await readImage(output), picture.frame);
    if (Math.abs(meanRatio - 1) > 0.05) throw new Error(`Cycles' picture has ${meanRatio} of the mean of ours`);
    return thousands / Number(stdout.match(/SECONDS (\S+)/)[1]);
  };
  return interleaved(seeds, [ours, blender && theirs]);
}

export default async function cycles(options) {
  const rows = [];
  for (const [name, [source, settings]] of Object.entries(SCENES)) {
    const [ours, theirs] = await inScratch((folder) => race(options, folder, source, settings));
    rows.push(row(`samples a second, ${name}`, 'Cycles', ours, theirs, 'k/s'));
  }
  return rows;
}
