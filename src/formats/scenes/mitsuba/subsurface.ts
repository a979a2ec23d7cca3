import { add, mapVec3 } from '../../../domain/matrix.js';
import type { MaterialInput } from '../../../domain/scene/material.js';
import type { Plugin } from '../xml/plugin.js';
import type { Context } from './context.js';
import { reducedIn } from './media.js';
import { relativeIndex } from './optics.js';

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
