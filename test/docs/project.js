// A reader's project folder, with the package installed and a tiny version of each file that the examples name.
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build, toGlb, triangle } from '../importers/gltf-samples.js';
import { scratchFolder } from '../support/command.js';
import { ROOT } from './pages.js';

export const SCENE = {
  camera: { position: [0, 2, 5], target: [0, 0.5, 0] },
  film: { width: 16, height: 12 },
  stop: { spp: 2 },
  shapes: [
    { type: 'quad', transform: { scale: 10 } },
    { type: 'cube', name: 'box' },
    { type: 'sphere', center: [1, 3, 1], emission: { radiance: 5 } },
  ],
  animation: { camera: { keys: [40, 30].map((fov, time) => ({ time, fov })) } },
};

const running = (accessor) => ({
  name: 'Run',
  channels: [{ sampler: 0, target: { node: 0, path: 'translation' } }],
  samplers: [{ input: accessor(1, [0, 1]), output: accessor(3, [0, 0, 0, 1, 0, 0]) }],
});

const PLY = `ply; format ascii 1.0; element vertex 3; property float x; property float y; property float z; element face 1
property list uchar int vertex_indices; end_header; 0 0 0; 1 0 0; 0 1 0; 3 0 1 2\n`;

const FILES = {
  'scene.json': JSON.stringify(SCENE),
  'scene.xml': `<scene version="3.0.0">
    <default name="spp" value="2"/>
    <sensor type="perspective">
      <sampler type="independent"><integer name="sample_count" value="$spp"/></sampler>
      <film type="hdrfilm"><integer name="width" value="16"/><integer name="height" value="12"/></film>
    </sensor>
    <shape type="sphere"><point name="center" x="0" y="0" z="5"/></shape>
    <emitter type="constant"/>
  </scene>`,
  'scene.test': 'size 16 12\ncamera 0 0 1 0 0 0 0 1 0 90\nKa 1 1 1\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nf 0 1 2\n',
  'model.glb': toGlb(build((accessor) => ({ meshes: triangle(accessor) }))),
  'walk.glb': toGlb(build((accessor) => ({ meshes: triangle(accessor), animations: [running(accessor)] }))),
  'dragon.ply.gz': gzipSync(PLY.replaceAll('; ', '\n')),
  'grain.mjs': 'export default (frame) => frame;',
};

/** What `scene.json` is on the pages of the formats that use that name too. */
const FOREIGN_SCENES = {
  'docs/formats/tungsten.md': { primitives: [{ type: 'infinite_sphere', emission: 1 }], camera: { type: 'pinhole' } },
  'docs/formats/rgk.md': {
    'output-file': 'out.exr',
    'output-width': 16,
    'output-height': 12,
    camera: { position: [0, 0, 1], lookat: [0, 0, 0], focal: 2 },
    materials: [{ name: 'lamp', brdf: 'diffuse', diffuse: 0, emission: 1 }],
    scene: [{ primitive: 'plane', axis: 'Z', material: 'lamp' }],
  },
  'docs/formats/atrc.md': {
    scene: { type: 'default', env: { type: 'native_sky', top: [1], bottom: [1] } },
    rendering: {
      camera: { type: 'thin_lens', pos: [0, -1, 0], dst: [0], up: [0, 0, 1], fov: 90 },
      width: 16,
      height: 12,
      renderer: { type: 'pt', spp: 4 },
    },
  },
};

const LINKS = {
  fixtures: 'fixtures',
  examples: 'examples',
  'node_modules/lumenflow': '.',
  'node_modules/rxjs': 'node_modules/rxjs',
};

/** The folder in which the reader of `page` works. */
export function project(t, page) {
  const folder = scratchFolder(t);
  mkdirSync(join(folder, 'node_modules'));
  for (const [name, target] of Object.entries(LINKS)) symlinkSync(join(ROOT, target), join(folder, name), 'junction');
  for (const [name, content] of Object.entries(FILES)) writeFileSync(join(folder, name), content);
  if (page in FOREIGN_SCENES) writeFileSync(join(folder, 'scene.json'), JSON.stringify(FOREIGN_SCENES[page]));
  return folder;
}
