// What a material puts behind its surface.
import { mapVec3 } from '../../../domain/matrix.js';
import { innerMaterials, type Material, type MaterialRef } from '../../../domain/scene/material.js';
import type { Medium } from '../../../domain/scene/medium.js';
import type { Texture } from '../../../domain/scene/texture.js';
import { total } from '../../../domain/total.js';
import { lookUp, type Packing } from '../../../runtime/packing.js';
import { isAlways, type MaterialOf } from '../materials/builder.js';
import { meanOf } from '../textures/pack-texture.js';

/** The first two are as in the kernel's `Volume`. */
export interface Contents {
  readonly ior: number;
  readonly dispersion: number;
  readonly medium?: Medium;
  /** Whether it nests although its shape has no `priority`. */
  readonly nests: boolean;
}

/** An attenuation colour is at least this, as its logarithm is taken. */
const DARKEST = 1e-6;

/** By Beer's law, white light has the attenuation colour after the attenuation distance. */
function attenuationOf({ attenuationColor, attenuationDistance }: MaterialOf<'principled'>): Medium | undefined {
  if (attenuationDistance === undefined || attenuationColor.every((part) => part >= 1)) return undefined;
  const depth = (part: number): number => Math.max(0, -Math.log(Math.max(part, DARKEST)));
  const absorption = mapVec3(attenuationColor, (part) => depth(part) / attenuationDistance);
  return { type: 'homogeneous', absorption, scattering: [0, 0, 0], phase: 'isotropic', g: 0 };
}

function ownContents(packing: Packing, material: Material): Contents | undefined {
  // Other volumes see one index, even where a texture varies it over the surface.
  const mean = (texture: Texture): number => total(meanOf(packing, texture, 'data')) / 3;
  const textbook = (ior: Texture): Contents => ({ ior: mean(ior), dispersion: 0, nests: false });
  if (material.type === 'dielectric')
    return material.refraction && !material.subsurface ? textbook(material.ior) : undefined;
  if (material.type !== 'disney' && material.type !== 'principled') return undefined;
  const refracts = !material.thin && !isAlways(material.transmission, 0);
  if (material.type === 'disney') return refracts ? textbook(material.ior) : undefined;
  const isTranslucent = !material.thin && !isAlways(material.diffuseTransmission, 0);
  const medium = attenuationOf(material);
  if (material.unlit || !(refracts || (isTranslucent && medium))) return undefined;
  return { ior: mean(material.ior), dispersion: mean(material.dispersion), medium, nests: true };
}

/** A material and all that it holds, outermost first. */
export function materialsIn(packing: Packing, ref: MaterialRef | undefined): Material[] {
  if (ref === undefined) return [];
  const material = typeof ref === 'string' ? lookUp(packing, 'materials', ref) : ref;
  return [material, ...innerMaterials(material).flatMap((inner) => materialsIn(packing, inner))];
}

/** That of the first of its parts that lets light into a volume; undefined if none does. */
export function contentsOf(packing: Packing, ref: MaterialRef | undefined): Contents | undefined {
  const all = materialsIn(packing, ref).flatMap((material) => ownContents(packing, material) ?? []);
  return all.find(({ nests }) => nests) ?? all[0];
}
