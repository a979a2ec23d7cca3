import { isRecord } from '../../../domain/codec/codec.js';
import { byKind } from '../../../domain/codec/composites.js';
import { count, oneOf, real, tuple, vec3 } from '../../../domain/codec/leaves.js';
import { column, fromAxes, length, type Matrix, subtract, type Vec2 } from '../../../domain/matrix.js';
import type { CameraInput } from '../../../domain/scene/camera.js';
import type { FilterInput } from '../../../domain/scene/film.js';
import type { SceneInput } from '../../../domain/scene/scene.js';
import { poseAlongZ, unscaled } from '../conventions.js';
import type { Section } from '../section.js';
import { type Library, pivotIn } from './library.js';
import { mediumIn } from './media.js';
import { textureIn } from './textures.js';
import { byType, matrixIn } from './values.js';

const FILTERS: Readonly<Record<string, FilterInput>> = {
  dirac: { type: 'box', radius: 0 },
  box: { type: 'box' },
  tent: { type: 'tent' },
  gaussian: { type: 'gaussian', radius: 2, sigma: 0.5 },
  mitchell_netravali: { type: 'mitchell' },
  catmull_rom: { type: 'mitchell', b: 0, c: 0.5 },
  lanczos: { type: 'lanczos' },
};

const resolution = byKind('a width and a height', { number: count, list: tuple<Vec2>(2, count) });

function pinhole(entry: Section, toWorld: Matrix) {
  const transform = entry.raw('transform');
  const target = isRecord(transform) && vec3.is(transform.look_at) && transform.look_at;
  const distance = target && length(subtract(target, column(toWorld, 3)));
  return { fov: entry.optional('fov', real) ?? 60, ...poseAlongZ(toWorld, distance || 1) };
}

function thinLens(entry: Section, toWorld: Matrix, library: Library): CameraInput {
  const [pivot, distance] = [pivotIn(entry, 'focus_pivot', library), entry.optional('focus_distance', real) ?? 1];
  return {
    ...pinhole(entry, toWorld),
    focusDistance: pivot ? length(subtract(column(pivot, 3), column(toWorld, 3))) : distance,
    apertureRadius: entry.optional('aperture_size', real) ?? 0.001,
    aperture: textureIn(entry, 'aperture', 'scalar'),
    catEye: entry.optional('cateye', real) ?? 0,
    // This camera alone centres its pixels on whole numbers.
    shift: [-0.5, -0.5],
  };
}

/** The middle of Tungsten's panorama is what the pinhole has at its right, and the picture is mirrored. */
function panorama(_: Section, toWorld: Matrix): CameraInput {
  const [x, y, z, position] = [0, 1, 2, 3].map((index) => column(unscaled(toWorld), index));
  return { type: 'equirectangular', transform: { matrix: fromAxes(z, y, x, position) } };
}

const TYPES: Readonly<Record<string, (entry: Section, toWorld: Matrix, library: Library) => CameraInput>> = {
  pinhole,
  thinlens: thinLens,
  equirectangular: panorama,
  cubemap(entry, toWorld) {
    entry.warn(undefined, '"cubemap" is not supported; an equirectangular camera stands in');
    entry.ignore('mode');
    return panorama(entry, toWorld);
  },
};

export const DEFAULT_VIEW = { film: { width: 1000, height: 563 }, tonemap: 'gamma' } as const;

export function readCamera(entry: Section, library: Library): Pick<SceneInput, 'camera' | 'film' | 'tonemap'> {
  const size = entry.optional('resolution', resolution) ?? [DEFAULT_VIEW.film.width, DEFAULT_VIEW.film.height];
  const [width, height] = typeof size === 'number' ? [size, size] : size;
  const filter = FILTERS[entry.optional('reconstruction_filter', oneOf(...Object.keys(FILTERS))) ?? 'tent'];
  const curve =
    entry.optional('tonemap', oneOf('linear', 'gamma', 'reinhard', 'filmic', 'pbrt')) ?? DEFAULT_VIEW.tonemap;
  const camera = byType(entry, TYPES, 'pinhole')?.(entry, matrixIn(entry), library);
  return {
    camera: entry.trace({ ...camera, medium: mediumIn(entry, 'medium', library) }),
    film: entry.trace({ width, height, filter }),
    tonemap: curve === 'pbrt' ? 'srgb' : curve,
  };
}
