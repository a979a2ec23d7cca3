// Up to version 0.2 a surface had one emission, which no opacity or coat dimmed. A sheet took it from its front, and a
// mix from the mean of its parts. A checkpoint of a scene which that rendered wrongly must not be resumed.
import { isDeepStrictEqual } from 'node:util';
import type { LoadedScene } from '../../../domain/assets.js';
import { add, scale, type Vec3 } from '../../../domain/matrix.js';
import {
  amountOf,
  constantPartOf,
  type EmissionTerm,
  emissionTermsOf,
  type MaterialNamed,
  ownEmissionOf,
} from '../../../domain/scene/emission-terms.js';
import type { MaterialRef, MixMaterial } from '../../../domain/scene/material.js';
import type { Scene } from '../../../domain/scene/scene.js';
import type { Emission } from '../../../domain/scene/texture.js';
import { materialsOf } from '../geometry/parts.js';
import type { Solid } from '../shapes/primitive.js';

/** A texture's mean was used in its place. That is right nowhere in particular, so it equals no colour. */
const AVERAGED: Vec3 = [Number.NaN, Number.NaN, Number.NaN];
const ROUNDING = 1e-9;

const isBlack = (emission: Emission): boolean => constantPartOf(emission).every((channel) => channel === 0);

function formerMix(named: MaterialNamed, { first, second, ratio }: MixMaterial): Emission | undefined {
  const [a, b] = [first, second].map((ref) => formerEmission(named, ref));
  const meanOf = (part: Emission): Vec3 =>
    'type' in part.radiance && !isBlack(part) ? AVERAGED : constantPartOf(part);
  const weighted = (part: Emission, weight: number): Emission =>
    isBlack(part) ? part : { ...part, scale: scale(part.scale, weight) };
  const isEven = a && b && isDeepStrictEqual(meanOf(a), meanOf(b));
  const share = 'type' in ratio ? (isEven ? 0 : Number.NaN) : amountOf(ratio);
  if (!a || !b) return a ? weighted(a, 1 - share) : b && weighted(b, share);
  return { ...a, radiance: add(meanOf(weighted(a, 1 - share)), meanOf(weighted(b, share))), scale: [1, 1, 1] };
}

function formerEmission(named: MaterialNamed, ref: MaterialRef | undefined): Emission | undefined {
  const material = typeof ref === 'string' ? named(ref) : ref;
  const own = material && ownEmissionOf(material);
  if (own || !material) return own;
  if (material.type === 'coat') return formerEmission(named, material.base);
  if (material.type === 'two-faced') return formerEmission(named, material.front);
  return material.type === 'mix' ? formerMix(named, material) : undefined;
}

/** Whether the terms that shine from one side add up to that emission. */
function isSameLight(terms: readonly EmissionTerm[], former: Emission | undefined): boolean {
  if (!former || isBlack(former)) return terms.length === 0;
  const manner = ({ radiance, asPower, visible, coneAngle }: Emission): unknown[] => [
    'type' in radiance && radiance,
    asPower,
    visible,
    coneAngle,
  ];
  const isAlike = ({ emission, factors, coat }: EmissionTerm): boolean =>
    factors.length === 0 && !coat && isDeepStrictEqual(manner(emission), manner(former));
  const sum = terms.map(({ emission, coverage }) => scale(constantPartOf(emission), coverage)).reduce(add, [0, 0, 0]);
  const isSameColor = constantPartOf(former).every((value, at) => Math.abs(sum[at] - value) <= ROUNDING * value);
  return isSameColor && terms.every(isAlike);
}

function hasChanged(named: MaterialNamed, ref: MaterialRef | undefined, shapeEmission?: Emission): boolean {
  const terms = emissionTermsOf(named, ref, shapeEmission);
  const former = shapeEmission ?? formerEmission(named, ref);
  const front = terms.filter(({ fromBack }) => !fromBack);
  const back = terms.filter(({ fromBack, emission }) => fromBack || emission.twoSided);
  return !isSameLight(front, former) || !isSameLight(back, former?.twoSided ? former : undefined);
}

/** The shapes that are in the scene, directly or through instances. */
function solidsOf({ shapes, prototypes }: Scene): Solid[] {
  // A set is iterated as it grows.
  const lists = new Set([shapes]);
  for (const list of lists) for (const shape of list) if (shape.type === 'instance') lists.add(prototypes[shape.of]);
  return [...lists].flat().filter((shape) => shape.type !== 'instance');
}

/** Whether any surface emits other light than it did in version 0.2. A texture is taken to vary, whatever it holds. */
export function emissionHasChanged({ scene }: LoadedScene): boolean {
  const named: MaterialNamed = (name) => scene.materials[name];
  return solidsOf(scene).some((shape) => materialsOf(shape).some((ref) => hasChanged(named, ref, shape.emission)));
}
