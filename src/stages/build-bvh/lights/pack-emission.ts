// The kernel's list of `EmissionTerm`s.
import { radians, scale } from '../../../domain/matrix.js';
import { constantPartOf, type EmissionFactor, type EmissionTerm } from '../../../domain/scene/emission-terms.js';
import type { Address } from '../../../runtime/heap.js';
import { Layout } from '../../../runtime/layout.generated.js';
import type { Packing } from '../../../runtime/packing.js';
import { packMaterial } from '../materials/pack-material.js';
import { isConstant, meanOf, packTexture } from '../textures/pack-texture.js';
import { brightness, tinted } from './packed-light.js';

export interface PackedTerm extends EmissionTerm {
  readonly address: Address;
  /** The mean that its whole texture gives, without its `factors`. */
  readonly meanRadiance: number;
  /** Its power for each unit of area and of radiance. */
  readonly projectedSolidAngle: number;
}

const packFactors = (packing: Packing, factors: readonly EmissionFactor[]): Address =>
  factors.reduceRight(
    (next, { texture, complement }) =>
      packing.heap.create(Layout.EmissionFactor, { texture: packTexture(packing, texture, 'data'), complement, next }),
    0,
  );

function packCoat(packing: Packing, { coat }: EmissionTerm): { clearcoat?: Address; coatNormals?: Address } {
  if (!coat) return {};
  const normalMap = coat.clearcoatNormalMap;
  const tilted = normalMap && packMaterial(packing, { type: 'black', twoSided: true, cullBackFaces: false, normalMap });
  return { clearcoat: packTexture(packing, coat.clearcoat, 'data'), coatNormals: tilted?.address };
}

function packTerm(packing: Packing, term: EmissionTerm, shapeArea: number): PackedTerm {
  const { emission, coverage, factors, fromBack } = term;
  const { radiance: texture, twoSided } = emission;
  const tint = scale(emission.scale, emission.asPower ? coverage / (Math.PI * shapeArea) : coverage);
  const coneSineSquared = Math.sin(radians(emission.coneAngle)) ** 2;
  const address = packing.heap.create(Layout.EmissionTerm, {
    radiance: constantPartOf({ ...emission, scale: tint }),
    texture: isConstant(texture) ? 0 : packTexture(packing, texture, 'color'),
    factors: packFactors(packing, factors),
    ...packCoat(packing, term),
    coneSineSquared,
    side: fromBack ? -1 : 1,
    twoSided,
    hidden: !emission.visible,
  });
  const meanRadiance = brightness(tinted(meanOf(packing, texture, 'color'), tint));
  return { ...term, address, meanRadiance, projectedSolidAngle: Math.PI * coneSineSquared * (twoSided ? 2 : 1) };
}

/** Packs and links the terms, but for their `pmf`. `areaOf` gives the area over which a term's watts are spread. */
export function packTerms(
  packing: Packing,
  terms: readonly EmissionTerm[],
  areaOf: (term: EmissionTerm) => number,
): PackedTerm[] {
  const packed = terms.map((term) => packTerm(packing, term, areaOf(term)));
  for (const [index, { address }] of packed.entries())
    packing.heap.write(Layout.EmissionTerm, address, { next: packed[index + 1]?.address });
  return packed;
}
