import { right } from 'fp-ts/lib/Either.js';
import type { Mesh } from '../../../domain/assets.js';
import { type CheckedTask, catching } from '../../../domain/checked.js';
import { positive } from '../../../domain/codec/leaves.js';
import { InputError } from '../../../domain/errors.js';
import { IDENTITY, type Matrix, multiply, scaling, type Vec2 } from '../../../domain/matrix.js';
import type { ShapeInput } from '../../../domain/scene/shape.js';
import { viewOf } from '../../bytes.js';
import { checkMesh, checkSize } from '../../meshes/check-mesh.js';
import type { MeshContext, MeshFile } from '../../meshes/mesh-file.js';
import { readMesh } from '../../meshes/read-mesh.js';
import { columns, inOrder } from '../../meshes/vertices.js';
import { ORIGIN, POLE_ALONG_Z, vector } from '../conventions.js';
import type { Section } from '../section.js';
import { readTransform } from './transforms.js';
import { type Context, readPair, readPath } from './values.js';

type Surface = Exclude<ShapeInput, { type: 'instance' }>;

export interface Geometry {
  readonly shape: Surface;
  readonly matrix: Matrix;
  readonly twoSided: boolean;
}

type Reader = (geometry: Section, context: Context) => Geometry | Promise<Geometry | undefined>;

/** Turned inside out about its centre, the native sphere has u = 0 at +X and v = 0 at −Z, as Atrc's has. */
const ANTIPODE = scaling([-1, -1, -1]);

function placed(geometry: Section, shape: Surface, axes: Matrix = IDENTITY): Geometry {
  return { shape, matrix: multiply(readTransform(geometry), axes), twoSided: false };
}

function polygon(geometry: Section, type: 'triangle' | 'quad', names: readonly string[]): Geometry {
  const corners = names.map((name) => geometry.required(name, vector, ORIGIN));
  const uvs = names.map((name): Vec2 => (geometry.has(`t${name}`) ? readPair(geometry, `t${name}`) : [0, 0]));
  return placed(geometry, { type, corners, uvs });
}

const radius = (geometry: Section): number => geometry.required('radius', positive, 1);

const COUNT_BYTES = 8;
/** A position, a normal and (u, v). */
const VERTEX_FLOATS = 8;

/** Atrc's own `.bm`: a 64-bit count of triangles, then three vertices for each. */
function readBinaryMesh(bytes: Uint8Array, file: string): Mesh {
  const triangles = bytes.length < COUNT_BYTES ? 0 : Number(viewOf(bytes).getBigUint64(0, true));
  checkSize(file, triangles);
  const needed = COUNT_BYTES + 3 * triangles * 4 * VERTEX_FLOATS;
  if (bytes.length !== needed) {
    throw new InputError({ file, message: `has ${bytes.length} bytes, but its ${triangles} triangles take ${needed}` });
  }
  const table = new Float32Array(new Uint8Array(bytes.subarray(COUNT_BYTES)).buffer);
  const attribute = (first: number, size: number): Float32Array => columns(table, VERTEX_FLOATS, first, size);
  return {
    positions: attribute(0, 3),
    normals: attribute(3, 3),
    uvs: attribute(6, 2),
    indices: inOrder(3 * triangles),
  };
}

/** Atrc's own format, which has no mark but its extension, or any that we read. */
export function readAtrcMesh(path: string, context: MeshContext): CheckedTask<MeshFile> {
  if (!/\.bm$/i.test(path)) return readMesh(path, context);
  return catching(async () => right({ mesh: checkMesh(path, readBinaryMesh(await context.files.read(path), path)) }));
}

const mesh: Reader = async (geometry, { models }) => {
  const name = readPath(geometry, 'filename');
  const model = geometry.has('filename') ? await models.read(name, geometry.place('filename')) : undefined;
  return placed(geometry, { type: 'mesh', file: model?.path });
};

const GEOMETRIES: Readonly<Record<string, Reader>> = {
  sphere: (geometry) => placed(geometry, { type: 'sphere', radius: radius(geometry) }, ANTIPODE),
  disk: (geometry) => placed(geometry, { type: 'disk', radius: radius(geometry) }, POLE_ALONG_Z),
  triangle: (geometry) => polygon(geometry, 'triangle', ['A', 'B', 'C']),
  quad: (geometry) => polygon(geometry, 'quad', ['A', 'B', 'C', 'D']),
  triangle_bvh: mesh,
  triangle_bvh_embree: mesh,
  triangle_bvh_noembree: mesh,
  async double_sided(geometry, context) {
    const inner = await readGeometry(geometry.child('internal'), context);
    return inner && { ...inner, twoSided: true };
  },
  async transform_wrapper(geometry, context) {
    const outer = readTransform(geometry);
    const inner = await readGeometry(geometry.child('internal'), context);
    return inner && { ...inner, matrix: multiply(outer, inner.matrix) };
  },
};

export async function readGeometry(geometry: Section, context: Context): Promise<Geometry | undefined> {
  return geometry.choose('type', GEOMETRIES)?.(geometry, context);
}
