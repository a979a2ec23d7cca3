import type { Mesh } from '../../../domain/assets.js';
import { type Checked, catching } from '../../../domain/checked.js';
import { color, oneOf } from '../../../domain/codec/leaves.js';
import type { MaterialInput } from '../../../domain/scene/material.js';
import { readText } from '../../text.js';
import { ORIGIN } from '../conventions.js';
import { Diagnostics } from '../diagnostics.js';
import type { ImportedScene, Importer, SceneFile } from '../importer.js';
import { parseJson, topLevelKeys } from '../json.js';
import { Models } from '../models.js';
import { Section } from '../section.js';
import { readAtrcMesh, readGeometry } from './geometry.js';
import { readSky, samplingWeights } from './lights.js';
import { readMaterial } from './materials.js';
import { Media } from './media.js';
import { readRendering } from './rendering.js';
import { ATRC_DIALECT, type Context, enabled, readFlag } from './values.js';

async function readEntity(entity: Section, weight: number | undefined, media: Media, context: Context) {
  // `diffuse` is the older name of an area light that reflects nothing.
  const kind = entity.choose('type', { geometric: 'surface', diffuse: 'lamp' } as const);
  if (kind === undefined) return undefined;
  const material: MaterialInput = kind === 'lamp' ? { type: 'black' } : readMaterial(entity.child('material'), context);
  const radiance =
    kind === 'lamp' ? entity.required('radiance', color, ORIGIN) : entity.optional('emit_radiance', color);
  const [interior, exterior] = ['med_in', 'med_out'].map((key) => entity.within(key, (medium) => media.read(medium)));
  const denoise = !readFlag(entity, 'no_denoise');
  const geometry = await readGeometry(entity.child('geometry'), context);
  if (geometry === undefined) return undefined;
  const { shape, matrix, twoSided } = geometry;
  return entity.trace({
    ...shape,
    transform: { matrix },
    material: entity.trace({ ...material, twoSided }, 'material'),
    emission: radiance?.some((channel) => channel > 0) ? { radiance, twoSided, weight } : undefined,
    interior,
    exterior,
    denoise,
  });
}

/** Atrc's camera names no medium. One that lies in front of surfaces but behind none can only be around it. */
function outermostMedium(shapes: readonly { interior?: string; exterior?: string }[]): string | undefined {
  const enclosed = new Set(shapes.map((shape) => shape.interior));
  return shapes.find(({ exterior }) => exterior !== undefined && !enclosed.has(exterior))?.exterior;
}

async function readScene(scene: Section, context: Context) {
  scene.optional('type', oneOf('default'));
  scene.ignore('aggregate');
  const entities = enabled(scene, 'entities');
  const skies = enabled(scene, 'env');
  const weights = samplingWeights([...entities, ...skies]);
  const media = new Media();
  const shapes = [];
  for (const entity of entities) {
    const shape = await readEntity(entity, weights.get(entity), media, context);
    if (shape) shapes.push(shape);
  }
  return { shapes, media: media.byName, lights: skies.flatMap((sky) => readSky(sky, weights.get(sky), context)) };
}

async function importFile(file: SceneFile): Promise<Checked<ImportedScene>> {
  const diagnostics = new Diagnostics(file.warn);
  const context: Context = {
    models: new Models(file, diagnostics, readAtrcMesh),
    images: new Map(),
    reserve: file.files.reserve,
  };
  const document = parseJson(await readText(file.files, file.path), file.path, file.warn);
  const root = Section.root(document, diagnostics, ATRC_DIALECT);
  const world = await readScene(root.child('scene'), context);
  const medium = outermostMedium(world.shapes);
  const renderings = root.children('rendering').map((rendering) => readRendering(rendering, medium));
  if (renderings.length === 0) root.fail('rendering', 'is missing; expected an object or a list of them');
  root.reportUnused();
  const scene = { ...world, ...renderings[0], renderings: renderings.length > 1 ? renderings : [] };
  const embedded = new Map<string, Mesh | Uint8Array>([...context.models.embedded, ...context.images]);
  return diagnostics.close(scene, embedded);
}

/** Atrc's JSON: one `scene`, and one or several `rendering` entries. */
export const atrc: Importer = {
  name: 'Atrc',
  recognizes(text) {
    const keys = topLevelKeys(text) ?? [];
    return keys.includes('rendering') || (keys.includes('scene') && /"entities"\s*:/.test(text));
  },
  read: (file) => catching(() => importFile(file)),
};
