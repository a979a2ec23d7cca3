import { clamp } from '../../../domain/clamp.js';
import { add, column, dot, length, normalize, scale, transformPoint, type Vec3 } from '../../../domain/matrix.js';
import type { Medium, MediumRef } from '../../../domain/scene/medium.js';
import type { Volume } from '../../../domain/scene/texture.js';
import { matrixOf } from '../../../domain/scene/transform.js';
import type { Address } from '../../../runtime/heap.js';
import { Layout, MediumKind, PhaseKind } from '../../../runtime/layout.generated.js';
import { lookUp, type Packing } from '../../../runtime/packing.js';
import type { RecordValues } from '../../../runtime/record.js';
import { byAxis } from '../geometry/boxes.js';
import { packGrid } from '../textures/models/grid.js';
import { meanOf } from '../textures/pack-texture.js';
import { maxDensityOf, packMajorants } from './pack-majorants.js';

type CommonFields = Omit<RecordValues<typeof Layout.Medium>, 'extinction'>;
type Heterogeneous = Extract<Medium, { type: 'heterogeneous' }>;

const PHASES = {
  isotropic: PhaseKind.Isotropic,
  'henyey-greenstein': PhaseKind.HenyeyGreenstein,
  rayleigh: PhaseKind.Rayleigh,
} as const;

const UNLIMITED = 2 ** 31 - 1;
/** At ±1 the phase function would be a delta, and a float cannot resolve its peak much before that. */
const STRONGEST_G = 0.9999;
/** Across a grid's shortest side. */
const OPTICAL_DEPTH = { thick: 64, thin: 2 };
const ONES: Vec3 = [1, 1, 1];

const product = (a: Vec3, b: Vec3): Vec3 => [a[0] * b[0], a[1] * b[1], a[2] * b[2]];
const average = (color: Vec3): number => dot(color, ONES) / 3;
const within = ([r, g, b]: Vec3, top: number): Vec3 => [clamp(r, 0, top), clamp(g, 0, top), clamp(b, 0, top)];

function phaseFields({ phase }: Medium, g: number): CommonFields {
  const kind = phase === 'henyey-greenstein' && g === 0 ? PhaseKind.Isotropic : PHASES[phase];
  return { phase: kind, g: clamp(g, -STRONGEST_G, STRONGEST_G) };
}

function commonFields({ unit }: Packing, medium: Medium, density = ONES): CommonFields & { extinction: Vec3 } {
  const inKernel = (coefficient: Vec3): Vec3 => scale(product(coefficient, density), 1 / unit);
  const extinction = inKernel(add(medium.absorption, medium.scattering));
  return {
    extinction,
    scattering: inKernel(medium.scattering),
    nominalExtinction: average(extinction),
    maxScatterings: Math.min(medium.maxScatterings ?? UNLIMITED, UNLIMITED),
    ...phaseFields(medium, medium.g),
  };
}

function albedoFields(packing: Packing, extinction: Vec3, albedo: Volume | undefined): CommonFields {
  if (!albedo) return {};
  if ('type' in albedo) return { scattering: extinction, albedo: packGrid(packing, albedo) };
  return { scattering: product(extinction, within(albedo, 1)) };
}

function gFields(packing: Packing, medium: Heterogeneous): CommonFields {
  const { gVolume, phase } = medium;
  if (!gVolume) return {};
  if ('type' in gVolume) return { phase: PHASES[phase], gGrid: packGrid(packing, gVolume) };
  return phaseFields(medium, average(gVolume));
}

/** Only a density that varies needs tracking: a constant one is folded into the coefficients. */
function packHeterogeneous(packing: Packing, medium: Heterogeneous): Address {
  const { density } = medium;
  const common = commonFields(packing, medium, 'type' in density ? ONES : within(density, Infinity));
  const fields = { ...common, ...albedoFields(packing, common.extinction, medium.albedo), ...gFields(packing, medium) };
  if (!('type' in density)) return packing.heap.create(Layout.Medium, { ...fields, kind: MediumKind.Homogeneous });
  const maxDensity = maxDensityOf(packing, density, common.extinction);
  const mean = meanOf(packing, density, 'data');
  const nominalExtinction = average(
    product(
      common.extinction,
      byAxis((channel) => clamp(mean[channel], 0, maxDensity[channel])),
    ),
  );
  const placement = matrixOf(density.transform);
  const side = packing.unit * Math.min(...byAxis((axis) => length(column(placement, axis))));
  return packing.heap.create(Layout.GridMedium, {
    ...fields,
    ...packMajorants(packing, density, maxDensity),
    kind: MediumKind.Grid,
    density: packGrid(packing, density),
    nominalExtinction,
    thinExtinction: nominalExtinction * side > OPTICAL_DEPTH.thick ? OPTICAL_DEPTH.thin / side : 0,
  });
}

function packModel(packing: Packing, medium: Medium): Address {
  const { heap, toKernel, unit } = packing;
  switch (medium.type) {
    case 'homogeneous':
      return heap.create(Layout.Medium, { ...commonFields(packing, medium), kind: MediumKind.Homogeneous });
    case 'heterogeneous':
      return packHeterogeneous(packing, medium);
    case 'exponential':
      return heap.create(Layout.ExponentialMedium, {
        ...commonFields(packing, medium),
        kind: MediumKind.Exponential,
        origin: transformPoint(toKernel, medium.origin),
        thinning: scale(normalize(medium.up), medium.falloff / unit),
      });
    case 'atmosphere':
      return heap.create(Layout.AtmosphereMedium, {
        ...commonFields(packing, medium),
        kind: MediumKind.Atmosphere,
        center: transformPoint(toKernel, medium.center),
        radius: medium.radius * unit,
        falloff: medium.falloff / unit,
      });
  }
}

/** A kernel `Medium`, or 0 for a vacuum. Equal media have one address. */
export function packMedium(packing: Packing, ref: MediumRef | undefined): Address {
  if (ref === undefined) return 0;
  const medium = typeof ref === 'string' ? lookUp(packing, 'media', ref) : ref;
  return packing.once(medium, () => packing.once(`medium ${JSON.stringify(medium)}`, () => packModel(packing, medium)));
}
