import type { GLTF } from '@gltf-transform/core';
import { isRecord } from '../../../domain/codec/codec.js';
import { LIMITS } from '../../../domain/limits.js';
import { COMPONENT_TYPES, WIDTHS } from './components.js';
import type { Container, Path } from './container.js';

// The library trusts its input, so every index and every count is checked here before it sees them.

/** Calls `visit` with each value that a pattern such as `nodes.*.mesh` matches. */
export function each(
  value: unknown,
  pattern: string | readonly string[],
  visit: (value: unknown, path: Path) => void,
  path: Path = [],
): void {
  const [step, ...rest] = typeof pattern === 'string' ? pattern.split('.') : pattern;
  if (step === undefined) visit(value, path);
  else if (typeof value === 'object' && value !== null) {
    for (const key of step === '*' ? Object.keys(value) : [step]) {
      if (key in value) each((value as Record<string, unknown>)[key], rest, visit, [...path, key]);
    }
  }
}

export const PRIMITIVE = 'meshes.*.primitives.*';
export const DRACO = 'KHR_draco_mesh_compression';
export const MESHOPT = 'EXT_meshopt_compression';

const TEXTURE_SLOTS = ['materials.*.*', 'materials.*.*.*', 'materials.*.extensions.*.*'];

/** For each list, the places that hold an index into it. */
const REFERENCES: Readonly<Record<string, readonly string[]>> = {
  scenes: ['scene'],
  nodes: ['scenes.*.nodes.*', 'nodes.*.children.*', 'skins.*.joints.*', 'animations.*.channels.*.target.node'],
  meshes: ['nodes.*.mesh'],
  cameras: ['nodes.*.camera'],
  skins: ['nodes.*.skin'],
  materials: [`${PRIMITIVE}.material`],
  textures: TEXTURE_SLOTS.map((slot) => `${slot}.index`),
  images: ['textures.*.source', 'textures.*.extensions.*.source'],
  samplers: ['textures.*.sampler'],
  accessors: [
    `${PRIMITIVE}.indices`,
    `${PRIMITIVE}.attributes.*`,
    `${PRIMITIVE}.targets.*.*`,
    'skins.*.inverseBindMatrices',
    'animations.*.samplers.*.input',
    'animations.*.samplers.*.output',
    'nodes.*.extensions.EXT_mesh_gpu_instancing.attributes.*',
  ],
  bufferViews: [
    'accessors.*.bufferView',
    'accessors.*.sparse.*.bufferView',
    'images.*.bufferView',
    `${PRIMITIVE}.extensions.${DRACO}.bufferView`,
  ],
  buffers: ['bufferViews.*.buffer', `bufferViews.*.extensions.${MESHOPT}.buffer`],
  'extensions.KHR_lights_punctual.lights': ['nodes.*.extensions.KHR_lights_punctual.light'],
};

const VECTORS = { matrix: 16, translation: 3, rotation: 4, scale: 3 };

const isCount = (value: unknown): value is number => Number.isSafeInteger(value) && (value as number) >= 0;

function checkReferences({ json, fail }: Container): void {
  for (const [list, patterns] of Object.entries(REFERENCES)) {
    let length = 0;
    each(json, list, (entries, path) => {
      length = Array.isArray(entries) && entries.every(isRecord) ? entries.length : fail(path, 'must list objects');
    });
    for (const pattern of patterns) {
      each(json, pattern, (index, path) => {
        if (path.includes('extras') || (isCount(index) && index < length)) return;
        if (typeof index !== 'number') fail(path, `must be a number, found ${JSON.stringify(index)}`);
        fail(path, `is ${index}, but "${list}" has ${length} entries, counted from 0`);
      });
    }
  }
}

function checkNodes({ json, fail }: Container): void {
  for (const [key, length] of Object.entries(VECTORS)) {
    each(json, `nodes.*.${key}`, (value, path) => {
      if (Array.isArray(value) && value.length === length && value.every(Number.isFinite)) return;
      fail(path, `must be ${length} numbers`);
    });
  }
  const parents = new Map<unknown, number>();
  each(json, 'nodes.*.children.*', (child, path) => {
    if (parents.has(child)) fail(path, `node ${child} already has a parent`);
    parents.set(child, Number(path[1]));
  });
  for (const start of parents.values()) {
    let depth = 1;
    for (let node = parents.get(start); node !== undefined; node = parents.get(node)) {
      if (node === start) fail(['nodes', start], 'is its own ancestor');
      if (++depth > LIMITS.nesting) fail(['nodes', start], `is nested deeper than the limit of ${LIMITS.nesting}`);
    }
  }
}

function checkUvSets({ json, fail }: Container): void {
  for (const slot of TEXTURE_SLOTS.flatMap((own) => [own, `${own}.extensions.KHR_texture_transform`])) {
    each(json, `${slot}.texCoord`, (set, path) => {
      if (path.includes('extras') || isCount(set)) return;
      fail(path, `must be a whole number from 0, found ${JSON.stringify(set)}`);
    });
  }
}

const FACTORS = [...TEXTURE_SLOTS, 'extensions.KHR_lights_punctual.lights.*.*'];

/** JSON has no NaN, so exporters write `null`, which would read as 0. */
function checkFactors({ json, fail }: Container): void {
  for (const pattern of FACTORS) {
    each(json, pattern, (value, path) => {
      const isColor = Array.isArray(value) && /(factor|color)$/i.test(`${path.at(-1)}`) && !path.includes('extras');
      if (isColor && !value.every(Number.isFinite)) fail(path, `must list numbers, found ${JSON.stringify(value)}`);
    });
  }
}

/** Checks all that can be checked without the buffers. */
export function checkStructure(container: Container): void {
  const { json, fail } = container;
  const version = json?.asset?.version;
  if (!/^2\./.test(`${version}`)) fail(['asset', 'version'], `is ${version ?? 'missing'}; only glTF 2 is read`);
  checkReferences(container);
  checkNodes(container);
  checkUvSets(container);
  checkFactors(container);
}

interface Span {
  readonly byteOffset?: number;
  readonly byteLength: number;
}

/** The compressed form of a buffer view. */
export interface MeshoptView extends Span {
  readonly buffer: number;
  readonly count: number;
  readonly byteStride: number;
  readonly mode: string;
  readonly filter?: string;
}

export const meshoptOf = (view: GLTF.IBufferView): MeshoptView | undefined =>
  view.extensions?.[MESHOPT] as MeshoptView | undefined;

/** The first byte of attributes in version 0 of the meshopt format. */
const FIRST_VERSION = 0xa0;

/**
 * The most bytes that one byte of meshopt data can stand for. A triangle or an index takes a byte at least. Of
 * attributes, two bits stand for 16 bytes in version 0 of the format, and for 256 in version 1.
 */
function meshoptRatio({ mode, byteStride }: MeshoptView, firstByte: number | undefined): number {
  if (mode === 'ATTRIBUTES') return firstByte === FIRST_VERSION ? 64 : 1024;
  return Math.min(byteStride, 4) * (mode === 'TRIANGLES' ? 3 : 1);
}

/** Checks that every view lies in its buffer and every accessor in its view, given what the buffers really hold. */
export function checkRanges({ json, fail }: Container, buffers: readonly Uint8Array[]): void {
  const within = (path: Path, { byteOffset = 0, byteLength }: Span, available = 0): void => {
    if (!isCount(byteOffset) || !isCount(byteLength))
      fail(path, 'needs whole numbers from 0 as offset, count and size');
    const end = byteOffset + byteLength;
    if (end > available) fail(path, `needs ${end} bytes, but its data has ${available}; is a file cut off?`);
  };
  const views = json.bufferViews ?? [];
  views.forEach((view, index) => {
    const path = ['bufferViews', index];
    const packed = meshoptOf(view);
    const buffer = buffers[(packed ?? view).buffer] ?? fail(path, 'names no buffer');
    within(path, packed ?? view, buffer.length);
    if (!packed) return;
    const { count, byteStride, byteOffset = 0, byteLength } = packed;
    if (!isCount(count) || !isCount(byteStride)) fail(path, 'needs whole numbers from 0 as count and stride');
    within(path, { byteLength: view.byteLength }, count * byteStride);
    if (count * byteStride > byteLength * meshoptRatio(packed, buffer[byteOffset])) {
      fail(path, `claims ${count} elements, which ${byteLength} bytes of meshopt data cannot hold`);
    }
  });
  json.accessors?.forEach(({ type, componentType, count, bufferView, byteOffset, sparse }, index) => {
    const path = ['accessors', index];
    const size = WIDTHS[type] * COMPONENT_TYPES[componentType]?.BYTES_PER_ELEMENT;
    if (!size) fail(path, `has the unknown type ${type} of ${componentType}`);
    if (!isCount(count) || count > 3 * LIMITS.triangles) {
      fail([...path, 'count'], `is ${count}; it must be a whole number up to ${3 * LIMITS.triangles}`);
    }
    const inView = (view: number, offset: number | undefined, entries: number, bytes: number): void => {
      const stride = views[view]?.byteStride ?? bytes;
      if (!isCount(stride) || stride < bytes) fail(['bufferViews', view, 'byteStride'], `must be at least ${bytes}`);
      within(
        path,
        { byteOffset: offset, byteLength: entries && (entries - 1) * stride + bytes },
        views[view]?.byteLength,
      );
    };
    if (bufferView !== undefined) inView(bufferView, byteOffset, count, size);
    if (!sparse) return;
    const { indices, values } = sparse;
    if (!isCount(sparse.count) || sparse.count > count) {
      fail([...path, 'sparse', 'count'], `is ${sparse.count}; it must be a whole number up to the accessor's ${count}`);
    }
    const indexSize = COMPONENT_TYPES[indices.componentType]?.BYTES_PER_ELEMENT;
    if (!indexSize) fail([...path, 'sparse', 'indices'], `has the unknown type ${indices.componentType}`);
    inView(indices.bufferView, indices.byteOffset, sparse.count, indexSize);
    inView(values.bufferView, values.byteOffset, sparse.count, size);
  });
}
