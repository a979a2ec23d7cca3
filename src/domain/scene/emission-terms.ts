// What a surface emits, resolved from its tree of materials into a sum of terms.
import { add, mapVec3, scale, type Vec3 } from '../matrix.js';
import type { Material, MaterialRef } from './material.js';
import type { Emission, Texture } from './texture.js';

type Principled = Extract<Material, { type: 'principled' }>;

/** An opacity or a mix's ratio that varies over the surface. */
export interface EmissionFactor {
  readonly texture: Texture;
  /** Whether the factor is 1 minus the texture, as for the first part of a mix. */
  readonly complement: boolean;
}

/** One part's emission, with all that lies above it. The constant ratios of mixes are in its `scale`. */
export interface EmissionTerm {
  readonly emission: Emission;
  /** Whether it shines from the back alone. */
  readonly fromBack: boolean;
  /** The product of the constant opacities. */
  readonly coverage: number;
  readonly factors: readonly EmissionFactor[];
  readonly coat?: Pick<Principled, 'clearcoat' | 'clearcoatNormalMap'>;
}

export type MaterialNamed = (name: string) => Material;

const WHITE: Vec3 = [1, 1, 1];

const UNLIT: Omit<Emission, 'radiance'> = {
  scale: WHITE,
  asPower: false,
  twoSided: true,
  visible: true,
  masked: true,
  coneAngle: 90,
  weight: 1,
};

const isBlack = (texture: Texture): boolean => !('type' in texture) && texture.every((channel) => channel === 0);

/** A constant that is read as one number, as the kernel reads it. */
export const amountOf = ([r, g, b]: Vec3): number => (r + g + b) / 3;

/** The radiance times the scale, with white for a radiance that varies. */
export const constantPartOf = ({ radiance, scale }: Emission): Vec3 =>
  'type' in radiance ? scale : mapVec3(radiance, (value, channel) => value * scale[channel]);

const shines = ({ emission, coverage }: EmissionTerm): boolean => coverage > 0 && !isBlack(constantPartOf(emission));

/** The emission that a material has itself, in place of that of its parts. */
export const ownEmissionOf = (material: Material): Emission | undefined =>
  material.type === 'principled' && material.unlit ? { radiance: material.baseColor, ...UNLIT } : material.emission;

function termOf(emission: Emission, material?: Material): EmissionTerm {
  const term = { emission, fromBack: false, coverage: 1, factors: [] };
  if (material?.type !== 'principled' || material.unlit || isBlack(material.clearcoat)) return term;
  const { clearcoat, clearcoatNormalMap } = material;
  return { ...term, coat: { clearcoat, clearcoatNormalMap } };
}

const timesTexture = (term: EmissionTerm, texture: Texture, complement: boolean): EmissionTerm => ({
  ...term,
  factors: [{ texture, complement }, ...term.factors],
});

function maskedBy(opacity: Texture | undefined, term: EmissionTerm): EmissionTerm {
  if (opacity === undefined || !term.emission.masked) return term;
  if ('type' in opacity) return timesTexture(term, opacity, false);
  return { ...term, coverage: term.coverage * amountOf(opacity) };
}

function mixedBy(ratio: Texture, isFirst: boolean, term: EmissionTerm): EmissionTerm {
  if ('type' in ratio) return timesTexture(term, ratio, isFirst);
  const share = isFirst ? 1 - amountOf(ratio) : amountOf(ratio);
  return { ...term, emission: { ...term.emission, scale: scale(term.emission.scale, share) } };
}

/** Adds up the terms that differ only in a constant colour. */
function merged(terms: readonly EmissionTerm[]): EmissionTerm[] {
  const sums = new Map<string | number, EmissionTerm>();
  for (const [index, term] of terms.entries()) {
    const colored = (radiance: Vec3): EmissionTerm => ({
      ...term,
      emission: { ...term.emission, radiance, scale: WHITE },
    });
    const key = 'type' in term.emission.radiance ? index : JSON.stringify(colored(WHITE));
    const sum = sums.get(key);
    sums.set(key, sum ? colored(add(constantPartOf(sum.emission), constantPartOf(term.emission))) : term);
  }
  return [...sums.values()];
}

function mixed(first: EmissionTerm[], second: EmissionTerm[], ratio: Texture): EmissionTerm[] {
  if (JSON.stringify(first) === JSON.stringify(second)) return first;
  return merged([
    ...first.map((term) => mixedBy(ratio, true, term)),
    ...second.map((term) => mixedBy(ratio, false, term)),
  ]);
}

/** Each face of a sheet sees its own side as the front, and what it would send the other way is absorbed. */
const onFace = (terms: readonly EmissionTerm[], fromBack: boolean): EmissionTerm[] =>
  terms
    .filter((term) => !term.fromBack)
    .map((term) => ({ ...term, emission: { ...term.emission, twoSided: false }, fromBack }));

function termsOfParts(named: MaterialNamed, material: Material): EmissionTerm[] {
  const termsOf = (ref: MaterialRef): EmissionTerm[] => emissionTermsOf(named, ref);
  switch (material.type) {
    case 'coat':
      return termsOf(material.base);
    case 'two-faced':
      return [...onFace(termsOf(material.front), false), ...onFace(termsOf(material.back), true)];
    case 'mix':
      return mixed(termsOf(material.first), termsOf(material.second), material.ratio);
    default:
      return [];
  }
}

/** The terms whose sum a material emits; none of them is black. A shape's `emission` takes the place of the material's. */
export function emissionTermsOf(
  named: MaterialNamed,
  ref: MaterialRef | undefined,
  shapeEmission?: Emission,
): EmissionTerm[] {
  const material = typeof ref === 'string' ? named(ref) : ref;
  const own = shapeEmission ?? (material && ownEmissionOf(material));
  const terms = own ? [termOf(own, material)] : material ? termsOfParts(named, material) : [];
  return terms.map((term) => maskedBy(material?.opacity, term)).filter(shines);
}

/** Whether the term differs from one point to the next. */
export const isTextured = ({ emission, factors }: EmissionTerm): boolean =>
  'type' in emission.radiance || factors.length > 0;
