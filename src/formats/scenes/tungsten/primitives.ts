import type { Mesh } from '../../../domain/assets.js';
import { flag, real, text, wholeIn } from '../../../domain/codec/leaves.js';
import {
  column,
  cross,
  determinant,
  fromAxes,
  isInvertible,
  type Matrix,
  multiply,
  normalize,
  type Vec3,
} from '../../../domain/matrix.js';
import type { LightInput } from '../../../domain/scene/light.js';
import type { MaterialRefInput } from '../../../domain/scene/material.js';
import type { ShapeInput } from '../../../domain/scene/shape.js';
import { addNamed, cubeMesh, hasOpacity, scalesOf, transformOf, unscaled } from '../conventions.js';
import type { Section } from '../section.js';
import { bsdfIn, WHITE } from './bsdfs.js';
import type { Library } from './library.js';
import { emissionIn, LIGHTS } from './lights.js';
import { mediumIn } from './media.js';
import { byType, matrixIn, unsupported } from './values.js';

/** Where the primitives go that are no shapes of the list being read. */
export interface World extends Library {
  readonly lights: LightInput[];
  readonly prototypes: Map<string, ShapeInput[]>;
}

type Reader = (entry: Section, toWorld: Matrix, world: World) => ShapeInput[];

const CUBE = 'Tungsten’s cube';
export const BUILT_IN: ReadonlyMap<string, Mesh> = new Map([
  [CUBE, cubeMesh(1, (corner, axis) => [corner[(axis + 1) % 3], corner[(axis + 2) % 3]])],
]);

const CREASE_DEGREES = 27;

/** What all surfaces have. The last of a mesh's several BSDFs also serves every higher material number. */
function surface(entry: Section, matrix: Matrix, world: World) {
  const white = { ...WHITE, twoSided: world.twoSided };
  const read = (owner: Section, key: string): MaterialRefInput => bsdfIn(owner, key, world) ?? white;
  const materials = Array.isArray(entry.raw('bsdf')) ? entry.each('bsdf', read) : [read(entry, 'bsdf')];
  const emission = emissionIn(entry);
  return {
    name: entry.optional('name', text),
    transform: transformOf(matrix),
    material: materials.at(-1) ?? white,
    ...(materials.length > 1 && { materials }),
    // A primitive's emission knows nothing of its BSDF, so `transparency` does not dim it.
    emission: emission && hasOpacity(materials, world.materials) ? { ...emission, masked: false } : emission,
    interior: mediumIn(entry, 'int_medium', world),
    exterior: mediumIn(entry, 'ext_medium', world),
  };
}

/** A frame about a unit normal, by the method of Duff et al. (2017), from which Tungsten measures a disk's u. */
function tangentsOf([x, y, z]: Vec3): [Vec3, Vec3] {
  const sign = z < 0 ? -1 : 1;
  const a = -1 / (sign + z);
  return [
    [1 + sign * x * x * a, sign * x * y * a, -sign * x],
    [x * y * a, sign + y * y * a, -y],
  ];
}

function flattened(entry: Section): ShapeInput[] {
  entry.warn(undefined, 'a primitive that its transform flattens is left out');
  entry.abandon();
  return [];
}

function mesh(entry: Section, toWorld: Matrix, world: World): ShapeInput[] {
  if (!isInvertible(toWorld)) return flattened(entry);
  const [smooth, recompute] = [entry.optional('smooth', flag), entry.optional('recompute_normals', flag)];
  const common = surface(entry, toWorld, world);
  entry.ignore('backface_culling');
  // A mirror turns Tungsten's geometric normals, which decide where light and media are, but not its vertex normals.
  const bySide = !smooth || [common.emission, common.interior, common.exterior].some(Boolean);
  return [
    {
      type: 'mesh',
      file: entry.required('file', text, ''),
      shading: smooth ? (recompute ? 'recompute' : 'smooth') : 'flat',
      creaseAngle: smooth && recompute ? CREASE_DEGREES : undefined,
      flipNormals: determinant(toWorld) < 0 && bySide,
      ...common,
    },
  ];
}

function quad(entry: Section, toWorld: Matrix, world: World): ShapeInput[] {
  const [x, z] = [column(toWorld, 0), column(toWorld, 2)];
  const matrix = fromAxes(x, normalize(cross(z, x)), z, column(toWorld, 3));
  if (!isInvertible(matrix)) return flattened(entry);
  const uvs = [0, 1, 1, 0].map((u, corner) => [u, corner < 2 ? 1 : 0] as const);
  return [{ type: 'quad', uvs, ...surface(entry, matrix, world) }];
}

function disk(entry: Section, toWorld: Matrix, world: World): ShapeInput[] {
  const [width, , depth] = scalesOf(toWorld);
  const normal = column(unscaled(toWorld), 1);
  const [tangent, bitangent] = tangentsOf(normal);
  const common = surface(entry, fromAxes(bitangent, normal, tangent, column(toWorld, 3)), world);
  const coneAngle = Math.min(entry.optional('cone_angle', real) ?? 90, 90);
  const emission = common.emission && { ...common.emission, coneAngle };
  return [{ type: 'disk', radius: Math.max(width, depth), ...common, emission }];
}

function cylinder(entry: Section, toWorld: Matrix, world: World): ShapeInput[] {
  const [width, height, depth] = scalesOf(toWorld);
  const radius = Math.max(width, depth) / 2;
  const capped = entry.optional('capped', flag) ?? true;
  const common = surface(entry, unscaled(toWorld), world);
  // Tungsten spreads `power` over the caps too, even where there are none.
  const scale = common.emission?.asPower && !capped ? height / (height + radius) : 1;
  const emission = common.emission && { ...common.emission, scale };
  return [{ type: 'cylinder', radius, height, capped, ...common, emission }];
}

function instances(entry: Section, toWorld: Matrix, world: World): ShapeInput[] {
  const masters = entry
    .children('masters')
    .map((master) =>
      addNamed(world.prototypes, master.optional('name', text) ?? 'master', readPrimitive(master, world)),
    );
  if (typeof entry.raw('instances') === 'string') {
    entry.warn(undefined, 'instances in a binary file are not supported, and are left out');
    return [];
  }
  const id = wholeIn(0, masters.length - 1);
  return entry.children('instances').map((copy) => ({
    type: 'instance',
    of: masters[copy.required('id', id, 0)],
    transform: transformOf(multiply(toWorld, unscaled(matrixIn(copy)))),
  }));
}

const asLight =
  (read: (typeof LIGHTS)[string]): Reader =>
  (entry, toWorld, world) => {
    entry.ignore('bsdf', 'sample');
    const light = read(entry, toWorld, world);
    if (light) world.lights.push(entry.trace(light));
    return [];
  };

const TYPES: Readonly<Record<string, Reader>> = {
  mesh,
  quad,
  cube: (entry, toWorld, world) =>
    isInvertible(toWorld) ? [{ type: 'mesh', file: CUBE, ...surface(entry, toWorld, world) }] : flattened(entry),
  sphere: (entry, toWorld, world) => [
    { type: 'sphere', radius: Math.max(...scalesOf(toWorld)), ...surface(entry, unscaled(toWorld), world) },
  ],
  disk,
  cylinder,
  instances,
  ...Object.fromEntries(Object.entries(LIGHTS).map(([type, read]) => [type, asLight(read)])),
  curves: unsupported('it is left out', []),
  minecraft_map: unsupported('it is left out', []),
};

export function readPrimitive(entry: Section, world: World): ShapeInput[] {
  entry.ignore('bump_strength');
  return (byType(entry, TYPES)?.(entry, matrixIn(entry), world) ?? []).map((shape) => entry.trace(shape));
}
