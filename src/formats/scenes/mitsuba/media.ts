import {
  add,
  IDENTITY,
  type Matrix,
  mapVec3,
  multiply,
  scale,
  scaling,
  subtract,
  translation,
  type Vec3,
} from '../../../domain/matrix.js';
import type { MaterialInput } from '../../../domain/scene/material.js';
import type { MediumInput } from '../../../domain/scene/medium.js';
import type { VolumeInput } from '../../../domain/scene/texture.js';
import { times, transformOf } from '../conventions.js';
import type { Plugin } from '../xml/plugin.js';
import type { Context } from './context.js';
import { DEFAULT_MEDIUM, type Measured, measuredIn } from './measured-media.js';
import { relativeIndex } from './optics.js';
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
  const voxel = mapVec3(header.size, (count, axis) => extent[axis] * (legacy && count > 1 ? 1 / (count - 1) : 0));
  return multiply(translation(subtract(min, scale(voxel, 0.5))), scaling(add(extent, voxel)));
}

const WRAPS = { clamp: 'clamp', repeat: 'repeat', mirror: 'mirror' } as const;

/** A medium ends with the grid of its density, so there the wrap only tells what the faces are interpolated with. */
function grid(volume: Plugin, context: Context, isDensity: boolean): VolumeInput {
  const file = volume.needed('filename');
  const wrap = volume.choice('wrap_mode', WRAPS) ?? 'clamp';
  const filter = volume.choice('filter_type', { trilinear: 'linear', nearest: 'nearest' });
  const clipped = isDensity && wrap === 'repeat' && filter !== 'nearest';
  volume.ignore('raw', 'accel', 'sendData');
  return volume.trace({
    file,
    format: 'vol',
    transform: transformOf(multiply(volume.transform('to_world'), boxOf(volume, file, context))),
    filter,
    wrap: isDensity && !clipped ? 'black' : wrap,
    clipped,
  });
}

function volumeIn(medium: Plugin, name: string, context: Context, isDensity = false): VolumeInput | undefined {
  const element = medium.property(name);
  if (element?.tag !== 'volume') return colorIn(medium, name, context);
  const outer = medium.open(element);
  // A cache changes no value.
  const volume = (outer.type === 'volcache' && outer.only('volume')) || outer;
  const types = {
    gridvolume: () => grid(volume, context, isDensity),
    constvolume: () => colorIn(volume, 'value', context),
  };
  return volume.choose<() => VolumeInput | undefined>(types, `the default of "${name}" stands in`)?.();
}

function constantIn(medium: Plugin, name: string, context: Context): Vec3 | undefined {
  const value = volumeIn(medium, name, context);
  if (typeof value === 'number' || Array.isArray(value)) return times(value as number | Vec3, 1);
  return value && medium.fail(`"${name}" of a homogeneous medium must be a constant`);
}

type Coefficients = Pick<Measured, 'absorption' | 'scattering'>;

/** A medium states two coefficients, or their sum and the albedo. What it leaves out is that of `preset`. */
function statedIn(medium: Plugin, context: Context, preset: Measured | undefined, factor: number): Coefficients {
  const constant = (name: string): Vec3 | undefined => constantIn(medium, name, context);
  const [absorption, scattering] = [constant('sigmaA'), constant('sigmaS')];
  const [sum, albedo] = absorption || scattering ? [] : [constant('sigma_t'), constant('albedo')];
  if (absorption || scattering || (preset && !sum && !albedo)) {
    return {
      absorption: times(absorption ?? preset?.absorption ?? 0, factor),
      scattering: times(scattering ?? preset?.scattering ?? 0, factor),
    };
  }
  const extinction = times(sum ?? (preset ? add(preset.absorption, preset.scattering) : 1), factor);
  const scattered = times(extinction, albedo ?? (preset ? albedoOf(preset) : 0.75));
  return { absorption: subtract(extinction, scattered), scattering: scattered };
}

const albedoOf = ({ absorption, scattering }: Coefficients): Vec3 =>
  mapVec3(scattering, (part, channel) => part / (part + absorption[channel]));

/**
 * A homogeneous medium's coefficients, and its preset's index of refraction. Its own `g` is no phase function: it
 * reduces the scattering to σs·(1 − g), that of the isotropic medium which looks the same.
 */
export function reducedIn(medium: Plugin, context: Context): Coefficients & { readonly ior: number } {
  const preset = measuredIn(medium) ?? (context.legacy ? DEFAULT_MEDIUM : undefined);
  const factor = medium.number('scale') ?? medium.number('densityMultiplier') ?? 1;
  const { absorption, scattering } = statedIn(medium, context, preset, factor);
  const g = constantIn(medium, 'g', context) ?? preset?.g ?? [0, 0, 0];
  const wrong = g.find((part) => !(Math.abs(part) < 1));
  if (wrong !== undefined)
    medium.fail(`g: expected a number above -1 and below 1, found ${wrong}`, medium.property('g'));
  return { absorption, scattering: times(scattering, subtract([1, 1, 1], g)), ior: (preset ?? DEFAULT_MEDIUM).ior };
}

function homogeneous(medium: Plugin, context: Context): MediumInput {
  const { absorption, scattering } = reducedIn(medium, context);
  return { absorption, scattering };
}

function heterogeneous(medium: Plugin, context: Context): MediumInput {
  return {
    type: 'heterogeneous',
    scattering: medium.number('scale') ?? medium.number('densityMultiplier') ?? 1,
    density: volumeIn(medium, context.legacy ? 'density' : 'sigma_t', context, true),
    albedo: volumeIn(medium, 'albedo', context) ?? 0.75,
  };
}

function readMedium(medium: Plugin, context: Context): MediumInput {
  medium.ignore('sample_emitters', 'has_spectral_extinction', 'method', 'stepSize', 'strategy', 'monochromatic');
  const phase = medium.only('phase');
  return medium.trace({
    ...medium.choose({ homogeneous, heterogeneous }, 'it is empty')?.(medium, context),
    ...phase?.choose(PHASES, 'an isotropic one stands in')?.(phase),
  });
}

/** The name in the native scene's `media` of the medium that `owner` holds, under `name` if one is given. */
export function mediumIn(owner: Plugin, context: Context, name?: string): string | undefined {
  const [medium] = owner.nested('medium', (given) => name === undefined || given === name);
  return medium && context.media.nameOf(medium, () => readMedium(medium, context));
}

/** The colour of a thick body, by the dipole (Jensen et al. 2001). `albedo` is that of one scattering. */
function bodyColor(albedo: number, ior: number): number {
  const heldBack = -1.44 / ior ** 2 + 0.71 / ior + 0.668 + 0.0636 * ior;
  const decay = Math.sqrt(3 * (1 - albedo));
  return (albedo / 2) * (1 + Math.exp(((-4 / 3) * decay * (1 + heldBack)) / (1 - heldBack))) * Math.exp(-decay);
}

/** The diffuse mean free path over the plain one: the ratio of two fits by Christensen and Burley (2015). */
const spreadOf = (color: number): number =>
  (3.5 + 100 * (color - 0.33) ** 4) / (1.85 - color + 7 * Math.abs(color - 0.8) ** 3);

function dipole(body: Plugin, context: Context): MaterialInput {
  body.warn('normalized diffusion under a smooth surface stands in for the dipole and for the shape’s BSDF');
  body.ignore('irrSamples', 'irrIndirect', 'quality', 'sampleMultiplier');
  const { absorption, scattering, ior: measured } = reducedIn(body, context);
  const ior = (body.property('int_ior') ?? body.property('ext_ior')) ? relativeIndex(body) : measured;
  const extinction = add(scattering, absorption);
  const albedo = mapVec3(extinction, (sigmaT, channel) => bodyColor(1 - absorption[channel] / sigmaT, ior));
  const distance = mapVec3(extinction, (sigmaT, channel) => spreadOf(albedo[channel]) / sigmaT);
  return body.trace({ type: 'dielectric', ior, subsurface: { albedo, distance } });
}

/** The material that the `<subsurface>` of a shape makes, if it has one. */
export function subsurfaceIn(shape: Plugin, context: Context): MaterialInput | undefined {
  const body = shape.only('subsurface');
  return body?.choose({ dipole }, 'it is left out')?.(body, context);
}
