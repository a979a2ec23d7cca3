import { LIMITS } from '../../../domain/limits.js';
import type { Container } from './container.js';

// The library trusts its input, so every index and every count is checked here before it sees them.

type Path = readonly string[];

/** Calls `visit` with each value that a pattern such as `nodes.*.mesh` matches. */
function each(value: unknown, pattern: string | Path, visit: (value: unknown, path: Path) => void, path: Path = []) {
  const [step, ...rest] = typeof pattern === 'string' ? pattern.split('.') : pattern;
  if (step === undefined) visit(value, path);
  else if (typeof value === 'object' && value !== null) {
    for (const key of step === '*' ? Object.keys(value) : [step]) {
      if (key in value) each((value as Record<string, unknown>)[key], rest, visit, [...path, key]);
    }
  }
}

const PRIMITIVE = 'meshes.*.primitives.*';
export const MESHOPT = 'EXT_meshopt_compression';

/** For each list, the places that hold an index into it. */
const REFERENCES: Readonly<Record<string, readonly string[]>> = {
  scenes: ['scene'],
  nodes: ['scenes.*.nodes.*', 'nodes.*.children.*', 'skins.*.joints.*', 'animations.*.channels.*.target.node'],
  meshes: ['nodes.*.mesh'],
  cameras: ['nodes.*.camera'],
  skins: ['nodes.*.skin'],
  materials: [`${PRIMITIVE}.material`],
  textures: ['materials.*.*.index', 'materials.*.*.*.index', 'materials.*.extensions.*.*.index'],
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
    `${PRIMITIVE}.extensions.KHR_draco_mesh_compression.bufferView`,
  ],
  buffers: ['bufferViews.*.buffer', `bufferViews.*.extensions.${MESHOPT}.buffer`],
  'extensions.KHR_lights_punctual.lights': ['nodes.*.extensions.KHR_lights_punctual.light'],
};

const VECTORS = { matrix: 16, translation: 3, rotation: 4, scale: 3 };
const COMPONENTS: Readonly<Record<string, number>> = {
  SCALAR: 1,
  VEC2: 2,
  VEC3: 3,
  VEC4: 4,
  MAT2: 4,
  MAT3: 9,
  MAT4: 16,
};
const COMPONENT_BYTES: Readonly<Record<number, number>> = { 5120: 1, 5121: 1, 5122: 2, 5123: 2, 5125: 4, 5126: 4 };

const isCount = (value: unknown): value is number => Number.isSafeInteger(value) && (value as number) >= 0;
const isRecord = (value: unknown): boolean => typeof value === 'object' && value !== null && !Array.isArray(value);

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

/** Checks all that can be checked without the buffers. */
export function checkStructure(container: Container): void {
  const { json, fail } = container;
  const version = json?.asset?.version;
  if (!/^2\./.test(`${version}`)) fail(['asset', 'version'], `is ${version ?? 'missing'}; only glTF 2 is read`);
  checkReferences(container);
  checkNodes(container);
}

interface Span {
  readonly byteOffset?: number;
  readonly byteLength: number;
}

/** Checks that every view lies in its buffer and every accessor in its view, given the buffers' real sizes. */
export function checkRanges({ json, fail }: Container, bufferSizes: readonly number[]): void {
  let unpacked = 0;
  const within = (path: readonly (string | number)[], { byteOffset = 0, byteLength }: Span, available = 0): void => {
    if (!isCount(byteOffset) || !isCount(byteLength))
      fail(path, 'needs whole numbers from 0 as offset, count and size');
    const end = byteOffset + byteLength;
    if (end > available) fail(path, `needs ${end} bytes, but its data has ${available}; is a file cut off?`);
  };
  const allocate = (path: readonly (string | number)[], bytes: number): void => {
    unpacked += bytes;
    if (unpacked > LIMITS.unpackedBytes)
      fail(path, `unpacks to ${unpacked} bytes; the limit is ${LIMITS.unpackedBytes}`);
  };
  const views = json.bufferViews ?? [];
  views.forEach((view, index) => {
    const path = ['bufferViews', index];
    const packed = view.extensions?.[MESHOPT] as (typeof view & { count: number }) | undefined;
    within(path, packed ?? view, bufferSizes[(packed ?? view).buffer]);
    if (!packed) return;
    within(path, { byteLength: view.byteLength }, packed.count * (packed.byteStride ?? 0));
    allocate(path, packed.count * (packed.byteStride ?? 0));
  });
  json.accessors?.forEach(({ type, componentType, count, bufferView, byteOffset, sparse }, index) => {
    const path = ['accessors', index];
    const size = COMPONENTS[type] * COMPONENT_BYTES[componentType];
    if (!size) fail(path, `has the unknown type ${type} of ${componentType}`);
    if (!isCount(count) || count > 3 * LIMITS.triangles) {
      fail([...path, 'count'], `is ${count}; it must be a whole number up to ${3 * LIMITS.triangles}`);
    }
    allocate(path, count * size);
    const inView = (view: number, offset: number | undefined, entries: number, bytes: number): void => {
      const stride = views[view]?.byteStride ?? bytes;
      if (!(stride >= bytes)) fail(['bufferViews', view, 'byteStride'], `must be at least ${bytes}`);
      within(
        path,
        { byteOffset: offset, byteLength: entries && (entries - 1) * stride + bytes },
        views[view]?.byteLength,
      );
    };
    if (bufferView !== undefined) inView(bufferView, byteOffset, count, size);
    if (!sparse) return;
    const { indices, values } = sparse;
    inView(indices.bufferView, indices.byteOffset, sparse.count, COMPONENT_BYTES[indices.componentType]);
    inView(values.bufferView, values.byteOffset, sparse.count, size);
  });
}
