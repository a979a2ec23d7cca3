import {
  add,
  IDENTITY,
  type Matrix,
  multiply,
  scale,
  scaling,
  subtract,
  translation,
  type Vec3,
} from '../../../domain/matrix.js';
import type { MediumInput } from '../../../domain/scene/medium.js';
import type { VolumeInput } from '../../../domain/scene/texture.js';
import { times, transformOf } from '../conventions.js';
import type { Plugin } from '../xml/plugin.js';
import type { Context } from './context.js';
import { type Coefficients, measuredIn } from './measured-media.js';
import { colorIn } from './textures.js';

const PHASES: Readonly<Record<string, (phase: Plugin) => Pick<MediumInput, 'phase' | 'g'>>> = {
  isotropic: () => ({ phase: 'isotropic' }),
  hg: (phase) => ({ g: phase.number('g') ?? 0.8 }),
  rayleigh: () => ({ phase: 'rayleigh' }),
};

/** From the unit cube to the box that a grid fills before its `to_world`. */
function boxOf(volume: Plugin, file: string, { legacy, volumes }: Context): Matrix {
  const header = volumes.get(file);
  if (!(volume.flag('use_grid_bbox') ?? legacy) || header === undefined) return IDENTITY;
  const min = volume.vector('min') ?? header.min;
  const extent = subtract(volume.vector('max') ?? header.max, min);
  // The old versions put the outermost samples on the box's faces, not half a voxel inside.
  const [x, y, z] = header.size.map((count) => (legacy && count > 1 ? 1 / (count - 1) : 0));
  const voxel = times(extent, [x, y, z]);
  return multiply(translation(subtract(min, scale(voxel, 0.5))), scaling(add(extent, voxel)));
}

function grid(volume: Plugin, context: Context, wrap: 'black' | 'clamp'): VolumeInput {
  const file = volume.needed('filename');
  // The medium ends with its grid, whatever lies beyond.
  volume.ignore('wrap_mode', 'raw', 'accel', 'sendData');
  return volume.trace({
    file,
    format: 'vol',
    transform: transformOf(multiply(volume.transform('to_world'), boxOf(volume, file, context))),
    filter: volume.choice('filter_type', { trilinear: 'linear', nearest: 'nearest' }),
    wrap,
  });
}

function volumeIn(medium: Plugin, name: string, context: Context, wrap: 'black' | 'clamp'): VolumeInput | undefined {
  const element = medium.property(name);
  if (element?.tag !== 'volume') return colorIn(medium, name, context);
  const outer = medium.open(element);
  // A cache changes no value.
  const volume = (outer.type === 'volcache' && outer.only('volume')) || outer;
  const types = { gridvolume: () => grid(volume, context, wrap), constvolume: () => colorIn(volume, 'value', context) };
  return volume.choose<() => VolumeInput | undefined>(types, `the default of "${name}" stands in`)?.();
}

/** Those of a homogeneous medium, however it states them. */
export function coefficientsOf(medium: Plugin, context: Context): Coefficients {
  const factor = medium.number('scale') ?? 1;
  const constant = (name: string): Vec3 | undefined => {
    const value = volumeIn(medium, name, context, 'clamp');
    if (typeof value === 'number' || Array.isArray(value)) return times(value as number | Vec3, 1);
    return value && medium.fail(`"${name}" of a homogeneous medium must be a constant`);
  };
  const measured = measuredIn(medium);
  const absorption = constant('sigmaA') ?? measured?.absorption;
  const scattering = constant('sigmaS') ?? measured?.scattering;
  if (absorption || scattering) {
    return { absorption: times(absorption ?? 0, factor), scattering: times(scattering ?? 0, factor) };
  }
  const extinction = times(constant('sigma_t') ?? 1, factor);
  const scattered = times(extinction, constant('albedo') ?? 0.75);
  return { absorption: subtract(extinction, scattered), scattering: scattered };
}

function heterogeneous(medium: Plugin, context: Context): MediumInput {
  return {
    type: 'heterogeneous',
    scattering: medium.number('scale') ?? medium.number('densityMultiplier') ?? 1,
    density: volumeIn(medium, context.legacy ? 'density' : 'sigma_t', context, 'black'),
    albedo: volumeIn(medium, 'albedo', context, 'clamp') ?? 0.75,
  };
}

const TYPES: Readonly<Record<string, (medium: Plugin, context: Context) => MediumInput>> = {
  homogeneous: coefficientsOf,
  heterogeneous,
};

function readMedium(medium: Plugin, context: Context): MediumInput {
  medium.ignore('sample_emitters', 'has_spectral_extinction', 'method', 'stepSize', 'strategy', 'monochromatic');
  const phase = medium.only('phase');
  return medium.trace({
    g: medium.number('g'),
    ...medium.choose(TYPES, 'it is empty')?.(medium, context),
    ...phase?.choose(PHASES, 'an isotropic one stands in')?.(phase),
  });
}

/** The name in the native scene's `media` of the medium that `owner` holds, under `name` if one is given. */
export function mediumIn(owner: Plugin, context: Context, name?: string): string | undefined {
  const [medium] = owner.nested('medium', (given) => name === undefined || given === name);
  return medium && context.media.nameOf(medium, () => readMedium(medium, context));
}
