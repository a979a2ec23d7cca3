import { type Checked, catching } from '../../../domain/checked.js';
import { add } from '../../../domain/matrix.js';
import type { LightInput } from '../../../domain/scene/light.js';
import type { MaterialInput } from '../../../domain/scene/material.js';
import type { SceneInput } from '../../../domain/scene/scene.js';
import type { ShapeInput } from '../../../domain/scene/shape.js';
import { readText } from '../../text.js';
import { ORIGIN, transformOf } from '../conventions.js';
import { Diagnostics } from '../diagnostics.js';
import type { ImportedScene, Importer, SceneFile } from '../importer.js';
import { parseElements, sceneAttributesOf } from '../xml/element.js';
import { Plugin } from '../xml/plugin.js';
import { readCamera } from './cameras.js';
import { readMethod } from './integrators.js';
import { GREY, isTopDown, readBsdf } from './materials.js';

function rectangle(mesh: Plugin) {
  const [pos, v0, v1] = ['pos', 'v0', 'v1'].map((name) => mesh.vector(name) ?? mesh.fail(`needs "${name}"`) ?? ORIGIN);
  const uvs = [1, 1, 0, 0].map((u, corner) => [u, corner === 1 || corner === 2 ? 1 : 0] as const);
  return { type: 'quad', corners: [pos, add(pos, v0), add(add(pos, v0), v1), add(pos, v1)], uvs } as const;
}

/** A mesh without normals takes them from its winding after the transform. */
const obj = (mesh: Plugin) =>
  ({ type: 'mesh', file: mesh.needed('filename'), front: 'normals', flipIfMirrored: true }) as const;

function readMesh(mesh: Plugin, override?: MaterialInput): ShapeInput[] {
  const geometry = mesh.choose<typeof obj | typeof rectangle>({ obj, rectangle }, 'it is left out')?.(mesh);
  if (geometry === undefined) return [];
  const [bsdf, emitter] = [mesh.only('bsdf'), mesh.only('emitter')];
  const emits = emitter?.choose({ area: true }, 'the mesh does not glow');
  const emission = emits ? emitter?.trace({ radiance: emitter.vector('radiance') }) : undefined;
  const transform = transformOf(mesh.transform('toWorld'));
  const own = bsdf ? readBsdf(bsdf) : GREY;
  return [mesh.trace({ ...geometry, transform, material: override ?? own, emission })];
}

const point = (emitter: Plugin): LightInput => ({
  type: 'point',
  position: emitter.vector('position') ?? ORIGIN,
  intensity: emitter.vector('intensity'),
});

function envmap(emitter: Plugin): LightInput {
  const file = emitter.needed('filename');
  return {
    type: 'environment',
    radiance: { type: 'bitmap', file, encoding: 'linear' },
    scale: emitter.number('scale'),
    visible: emitter.flag('visual'),
    transform: isTopDown(file) ? undefined : { scale: [1, -1, 1] },
  };
}

/** The manual's example of a point light calls it "area". */
const area = (emitter: Plugin): LightInput | undefined =>
  emitter.property('position') ? point(emitter) : emitter.fail('an area emitter belongs inside a <mesh>');

function readEmitter(emitter: Plugin): LightInput[] {
  const light = emitter.choose({ point, envmap, area }, 'it is left out')?.(emitter);
  return light ? [emitter.trace(light)] : [];
}

function readScene(root: Plugin): SceneInput {
  const [camera, sampler] = [root.only('camera'), root.only('sampler')];
  root.declare(['bsdf', 'texture']);
  root.ignore('epsilon');
  sampler?.choose({ independent: true }, 'Sobol points stand in');
  const { integrator, lamp, material } = readMethod(root.only('integrator'));
  const shapes = root.nested(['mesh', 'shape']).flatMap((mesh) => readMesh(mesh, material));
  return {
    ...(camera && readCamera(camera)),
    integrator,
    stop: (sampler ?? root).trace({ spp: sampler?.number('sampleCount') ?? 1 }),
    shapes,
    lights: [...root.nested('emitter').flatMap(readEmitter), ...(lamp ? [lamp] : [])],
    background: root.vector('bg_color'),
    softenTerminator: false,
  };
}

/** The manual leaves its `<ref>` open. */
const withClosedRefs = (text: string): string => text.replace(/(<ref\b[^<>]*[^<>/])>(?!\s*<\/ref)/g, '$1/>');

async function importFile({ path, files, warn }: SceneFile): Promise<Checked<ImportedScene>> {
  const diagnostics = new Diagnostics(warn);
  const root = Plugin.root(await parseElements(withClosedRefs(await readText(files, path)), path), diagnostics);
  const scene = readScene(root);
  root.reportUnused();
  return diagnostics.close(scene);
}

/** DrawLab's grammar is Nori's with textures and references, so one importer serves both. */
export const drawlab: Importer = {
  name: 'DrawLab or Nori',
  recognizes: (text) => sceneAttributesOf(text) !== undefined,
  isWhole: (text) => /<camera\b/.test(text),
  read: (file) => catching(() => importFile(file)),
};
