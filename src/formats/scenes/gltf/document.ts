import { createRequire } from 'node:module';
import { type Document, type GLTF, Logger, type Material, type Node, NodeIO } from '@gltf-transform/core';
import * as extensions from '@gltf-transform/extensions';
import { InputError, messageOf } from '../../../domain/errors.js';
import type { LoadCache } from '../../../domain/load-cache.js';
import { type Matrix, transpose } from '../../../domain/matrix.js';
import type { SceneFile } from '../importer.js';
import { type Container, dataOf, locateUri, readContainer } from './container.js';
import { chooseExtensions, SUPPORTED } from './extensions.js';
import { checkRanges, checkStructure, MESHOPT } from './validate.js';

/** An image that can be used: a located path, or with `bytes` a key for them. */
export interface GltfImage {
  readonly file: string;
  readonly bytes?: Uint8Array;
}

export interface GltfAsset {
  readonly path: string;
  readonly document: Document;
  readonly parameters: Readonly<Record<string, string>>;
  readonly cache?: LoadCache;
  /** What a primitive without a material wears. */
  readonly defaultMaterial: Material;
  /** By the URI that a texture of `document` has. */
  readonly images: ReadonlyMap<string, GltfImage>;
  /** Nodes' matrices as written. The library keeps only translation, rotation and scale, which loses a shear. */
  readonly matrices: ReadonlyMap<Node, Matrix>;
  /** Says each thing once. */
  warn(message: string): void;
  fail(message: string): never;
}

async function decoders(used: readonly string[]): Promise<Record<string, unknown>> {
  const found: Record<string, unknown> = {};
  if (used.includes(extensions.KHRDracoMeshCompression.EXTENSION_NAME)) {
    const draco: { createDecoderModule(): Promise<unknown> } = createRequire(import.meta.url)('draco3dgltf');
    found['draco3d.decoder'] = await draco.createDecoderModule();
  }
  if (used.includes(MESHOPT)) {
    const { MeshoptDecoder } = await import('meshoptimizer/decoder');
    await MeshoptDecoder.ready;
    found['meshopt.decoder'] = MeshoptDecoder;
  }
  return found;
}

async function readBuffers({ json, binary, fail }: Container, file: SceneFile): Promise<Uint8Array[]> {
  const buffers: Uint8Array[] = [];
  for (const [index, { uri, extensions: own }] of (json.buffers ?? []).entries()) {
    const isFallback = Object.values(own ?? {}).some((value) => (value as { fallback?: boolean }).fallback);
    if (isFallback || uri === undefined) buffers.push((index === 0 && binary) || new Uint8Array());
    else {
      const missing = () => fail(['buffers', index, 'uri'], `cannot find "${uri}"; only local files are read`);
      buffers.push(dataOf(uri) ?? (await file.files.read((await locateUri(uri, file)) ?? missing())));
    }
  }
  return buffers;
}

/** Images are decoded later, with all others, so files of their own are only located. */
async function findImages(json: GLTF.IGLTF, buffers: readonly Uint8Array[], file: SceneFile, warn: GltfAsset['warn']) {
  const images = new Map<string, GltfImage>();
  for (const [index, { uri = '', bufferView }] of (json.images ?? []).entries()) {
    const view = bufferView === undefined ? undefined : json.bufferViews?.[bufferView];
    const bytes = view ? buffers[view.buffer].subarray(view.byteOffset).subarray(0, view.byteLength) : dataOf(uri);
    const name = bytes ? `${file.path}#image${index}` : await locateUri(uri, file);
    if (name) images.set(`image${index}`, { file: name, bytes: bytes && new Uint8Array(bytes) });
    else warn(`cannot find the image "${uri}"; the material's plain factor stands in`);
  }
  return images;
}

/** A camera without a far plane sees without end, where the library would put one at 100. */
const withFarPlane = (camera: GLTF.ICamera): GLTF.ICamera =>
  camera.perspective ? { ...camera, perspective: { zfar: Infinity, ...camera.perspective } } : camera;

async function readAsset(file: SceneFile): Promise<Omit<GltfAsset, 'parameters'>> {
  const said = new Set<string>();
  const warn = (message: string): void => {
    if (!said.has(message)) file.warn({ file: file.path, message });
    said.add(message);
  };
  const container = await readContainer(file);
  const { json } = container;
  checkStructure(container);
  const used = chooseExtensions(json, warn);
  const buffers = await readBuffers(container, file);
  const sizes = buffers.map((buffer) => buffer.length);
  checkRanges(container, sizes);
  const images = await findImages(json, buffers, file, warn);
  const imageUris = (json.images ?? []).map((_, index) => ({ uri: `image${index}` }));
  const io = new NodeIO().setLogger(new Logger(Logger.Verbosity.SILENT)).registerExtensions(SUPPORTED);
  const document = await io.registerDependencies(await decoders(used)).readJSON({
    json: {
      ...json,
      asset: { version: '2.0' },
      extensionsUsed: used,
      extensionsRequired: [],
      images: imageUris,
      cameras: json.cameras?.map(withFarPlane),
      buffers: buffers.map(({ length }, index) => ({ uri: `buffer${index}`, byteLength: length })),
    },
    resources: Object.fromEntries([
      ...buffers.map((buffer, index) => [`buffer${index}`, buffer]),
      ...imageUris.map(({ uri }) => [uri, new Uint8Array()]),
    ]),
  });
  const matrices = new Map<Node, Matrix>();
  for (const [index, node] of document.getRoot().listNodes().entries()) {
    const columns = json.nodes?.[index].matrix;
    if (columns) matrices.set(node, transpose(columns));
  }
  const fail = (message: string): never => {
    throw new InputError({ file: file.path, message });
  };
  return {
    path: file.path,
    document,
    defaultMaterial: document.createMaterial('default'),
    images,
    matrices,
    warn,
    fail,
  };
}

/** Reads a glTF or GLB file and converts it. What the checks let through and the library trips over is bad input too. */
export async function withGltf<T>(file: SceneFile, convert: (asset: GltfAsset) => T): Promise<T> {
  try {
    const { path, parameters = {}, cache } = file;
    const asset = await (cache?.ofFile(path, 'glTF', () => readAsset(file)) ?? readAsset(file));
    return convert({ ...asset, parameters, cache });
  } catch (thrown) {
    if (thrown instanceof InputError) throw thrown;
    throw new InputError({ file: file.path, message: `is not valid glTF: ${messageOf(thrown)}` });
  }
}

/** The entry that a parameter names or numbers; undefined if the parameter is not given. */
export function chosen<T extends { getName(): string }>(asset: GltfAsset, key: string, list: readonly T[]) {
  const wanted = asset.parameters[key];
  if (wanted === undefined) return undefined;
  const choices = list.map((entry, index) => entry.getName() || index).join(', ') || 'none';
  const found = list.find((entry) => entry.getName() === wanted) ?? list[Number(wanted)];
  return found ?? asset.fail(`has no ${key} "${wanted}"; it has ${choices}`);
}
