import { type Document, type GLTF, Logger, type Node, NodeIO, type Property, type Texture } from '@gltf-transform/core';
import { InputError, messageOf, oncePerMessage } from '../../../domain/errors.js';
import { type Matrix, transpose } from '../../../domain/matrix.js';
import type { SceneFile } from '../importer.js';
import { Accessors } from './accessors.js';
import type { GltfAsset } from './asset.js';
import { budgetFor } from './budget.js';
import { clipsOf } from './channels.js';
import { type Path, readBuffers, readContainer } from './container.js';
import { spendOnEntries } from './costs.js';
import { loadDraco } from './draco.js';
import { chooseExtensions, READ_BY_LIBRARY } from './extensions.js';
import { type GltfImage, imagesOfTextures } from './images.js';
import { checkRanges, checkStructure, DRACO, MESHOPT } from './validate.js';
import { loadMeshopt, Views } from './views.js';

/** A camera without a far plane sees without end, where the library would put one at 100. */
const withFarPlane = (camera: GLTF.ICamera): GLTF.ICamera =>
  camera.perspective ? { ...camera, perspective: { zfar: Infinity, ...camera.perspective } } : camera;

/** The library reads the file's structure alone. Each texture gets an empty image of its own, even if it has none. */
function readStructure(json: GLTF.IGLTF, used: readonly string[]): Promise<Document> {
  const io = new NodeIO().setLogger(new Logger(Logger.Verbosity.SILENT)).registerExtensions(READ_BY_LIBRARY);
  return io.readJSON({
    json: {
      ...json,
      asset: { version: '2.0' },
      extensionsUsed: [...used],
      extensionsRequired: [],
      buffers: [],
      bufferViews: [],
      accessors: json.accessors?.map(({ type, componentType, normalized }) => ({
        type,
        componentType,
        normalized,
        count: 0,
      })),
      textures: json.textures?.map(({ sampler }, source) => ({ sampler, source })),
      images: json.textures?.map(() => ({ uri: 'empty' })),
      cameras: json.cameras?.map(withFarPlane),
    },
    resources: { empty: new Uint8Array() },
  });
}

function pathsIn(document: Document): Map<Property, Path> {
  const root = document.getRoot();
  const paths = new Map<Property, Path>();
  const enter = (list: readonly Property[], path: Path): void => {
    for (const [index, property] of list.entries()) paths.set(property, [...path, index]);
  };
  enter(root.listNodes(), ['nodes']);
  enter(root.listSkins(), ['skins']);
  enter(root.listMeshes(), ['meshes']);
  for (const [index, mesh] of root.listMeshes().entries())
    enter(mesh.listPrimitives(), ['meshes', index, 'primitives']);
  return paths;
}

async function readAsset(file: SceneFile): Promise<Omit<GltfAsset, 'parameters'>> {
  const warnOnce = oncePerMessage(file.warn);
  const warn = (message: string): void => warnOnce({ file: file.path, message });
  const container = await readContainer(file);
  const { json } = container;
  checkStructure(container);
  const { used, unread } = chooseExtensions(json, warn);
  const { buffers, fileBytes } = await readBuffers(container, file);
  checkRanges(container, buffers);
  const budget = budgetFor(file, container, fileBytes);
  spendOnEntries(json, budget);

  const document = await readStructure(json, used);
  const root = document.getRoot();
  const views = new Views(container, buffers, used.includes(MESHOPT) ? await loadMeshopt() : undefined);
  const draco = used.includes(DRACO) ? await loadDraco() : undefined;
  const clips = clipsOf(document, json, warn);
  const found = await imagesOfTextures(json, views, file, unread, warn);
  const images = new Map<Texture, GltfImage>();
  for (const [index, texture] of root.listTextures().entries()) {
    const image = found[index];
    if (image) images.set(texture, image);
    else texture.dispose();
  }
  const matrices = new Map<Node, Matrix>();
  for (const [index, node] of root.listNodes().entries()) {
    const columns = json.nodes?.[index].matrix;
    if (columns) matrices.set(node, transpose(columns));
  }
  const paths = pathsIn(document);
  return {
    path: file.path,
    document,
    accessors: new Accessors(root.listAccessors(), container, views, draco),
    images,
    clips,
    budget,
    defaultMaterial: document.createMaterial('default'),
    matrices,
    pathOf: (property) => paths.get(property) ?? [],
    warn,
    fail(message) {
      throw new InputError({ file: file.path, message });
    },
    failAt: container.fail,
  };
}

/** Reads a glTF or GLB file and converts it. What the checks let through and the library trips over is bad input too. */
export async function withGltf<T>(file: SceneFile, convert: (asset: GltfAsset) => T): Promise<T> {
  try {
    const { path, parameters = {}, cache } = file;
    const asset = await (cache?.ofFile(path, 'glTF', () => readAsset(file)) ?? readAsset(file));
    return convert({ ...asset, parameters, cache, budget: asset.budget.fork(file.files.reserve) });
  } catch (thrown) {
    if (thrown instanceof InputError) throw thrown;
    throw new InputError({ file: file.path, message: `is not valid glTF: ${messageOf(thrown)}` });
  }
}
