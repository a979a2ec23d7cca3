import { type Checked, catching } from '../../../domain/checked.js';
import { flag, text } from '../../../domain/codec/leaves.js';
import type { ShapeInput } from '../../../domain/scene/shape.js';
import { readText } from '../../text.js';
import { Diagnostics } from '../diagnostics.js';
import type { ImportedScene, Importer, SceneFile } from '../importer.js';
import { parseJson, topLevelKeys } from '../json.js';
import { Models } from '../models.js';
import { Section } from '../section.js';
import { readLights } from './lights.js';
import { brdfName, Materials } from './materials.js';
import { readPlacement, readPrimitive } from './primitives.js';
import { isRtc, parseRtc } from './rtc.js';
import { readSettings } from './settings.js';

const OWN_KEYS = ['output-file', 'output-width', 'output-height', 'model-file'];

const STRING_COMMENT_OR_ZEROS = /"(?:[^"\\\n]|\\.)*"?|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|(?<![\w.+-])(-?)(0+)(?=\d)/g;

/** RGK reads numbers such as 000.0, which JSON forbids. Spaces replace the zeros, so that columns stay true. */
function blankLeadingZeros(json: string): string {
  return json.replace(STRING_COMMENT_OR_ZEROS, (whole, sign?: string) => sign?.padStart(whole.length) ?? whole);
}

/** A mesh file: the root's `model-file`, or the `file` of an element of `scene`. */
async function readModel(element: Section, key: string, materials: Materials, models: Models): Promise<ShapeInput[]> {
  const isRoot = key === 'model-file';
  const imports = isRoot || element.optional('import-materials', flag);
  const overrides = element.optional('override-materials', flag) ?? false;
  const brdf = imports && !isRoot ? element.optional('brdf', brdfName) : undefined;
  const shading = element.optional('smooth-normals', flag) ? 'smooth' : 'given';
  const only = element.optional('material', text);
  const transform = { matrix: readPlacement(element) };
  const name = element.optional(key, text);
  const model = name === undefined ? undefined : await models.read(name, element.place(key));
  if (!model) return [];
  const library = imports ? await models.materials(model, ['Kd', 'Ks', 'bump']) : [];
  const imported = new Map(library.map((mtl) => [mtl.name, materials.import(mtl, overrides, brdf)]));
  const shape = { type: 'mesh', file: model.path, shading, transform } as const;
  if (only !== undefined) return [element.trace({ ...shape, material: materials.refer(element, 'material', only) })];
  const slots = model.slotNames.map((slot) => {
    if (materials.has(slot)) return imported.get(slot) ?? slot;
    if (slot !== '') element.warn(key, `uses the material "${slot}", which is not declared; grey stands in`);
    return { type: 'lambert', albedo: 0.6 } as const;
  });
  return [element.trace({ ...shape, materials: slots })];
}

async function readShapes(root: Section, materials: Materials, models: Models): Promise<ShapeInput[]> {
  root.firstOf('model-file', 'scene');
  const shapes = root.has('model-file') ? await readModel(root, 'model-file', materials, models) : [];
  for (const element of root.children('scene')) {
    const kind = element.firstOf('file', 'primitive') ?? element.abandon();
    if (kind === 'file') shapes.push(...(await readModel(element, kind, materials, models)));
    else if (kind === 'primitive') {
      const material = materials.refer(element, 'material', element.required('material', text, ''));
      shapes.push(...readPrimitive(element, material));
    }
  }
  return shapes;
}

async function importFile(file: SceneFile): Promise<Checked<ImportedScene>> {
  const diagnostics = new Diagnostics(file.warn);
  const source = await readText(file.files, file.path);
  const document = isRtc(source)
    ? parseRtc(source, file.path, diagnostics)
    : parseJson(blankLeadingZeros(source), file.path, file.warn);
  const root = Section.root(document, diagnostics);
  const materials = new Materials(root);
  const models = new Models(file, diagnostics);
  const shapes = await readShapes(root, materials, models);
  const scene = { ...readSettings(root), materials: materials.byName, shapes, lights: readLights(root) };
  root.reportUnused();
  return diagnostics.close(scene, models.embedded);
}

/** RGK's JSON, and its older `.rtc` lines. */
export const rgk: Importer = {
  name: 'RGK',
  recognizes: (text) => topLevelKeys(text)?.some((key) => OWN_KEYS.includes(key)) ?? isRtc(text),
  read: (file) => catching(() => importFile(file)),
};
