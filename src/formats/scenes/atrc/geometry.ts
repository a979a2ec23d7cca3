import { positive, real, triple } from '../../../domain/codec/leaves.js';
import { IDENTITY, type Matrix, multiply, scaling, type Vec2 } from '../../../domain/matrix.js';
import type { ShapeInput } from '../../../domain/scene/shape.js';
import { ORIGIN, POLE_ALONG_Z } from '../conventions.js';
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
  const corners = names.map((name) => geometry.required(name, triple(real), ORIGIN));
  const uvs = names.map((name): Vec2 => (geometry.has(`t${name}`) ? readPair(geometry, `t${name}`) : [0, 0]));
  return placed(geometry, { type, corners, uvs });
}

const radius = (geometry: Section): number => geometry.required('radius', positive, 1);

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
