import type { MaterialInput, MaterialRefInput } from '../../../domain/scene/material.js';
import type { TextureInput } from '../../../domain/scene/texture.js';
import { isConstant, scaledTexture, withRoomFor } from '../conventions.js';
import type { Plugin } from '../xml/plugin.js';
import { wordsOf } from '../xml/values.js';
import type { Context } from './context.js';
import { boundary, conductor, microfacets, widths } from './optics.js';
import { disney, thinDisney } from './principled.js';
import { conserves, reflectanceIn, withEnergyConserved } from './reflectance.js';
import { amountIn, asAmount, textureIn, textureOf } from './textures.js';

type Reader = (bsdf: Plugin, context: Context) => MaterialInput;

export const GREY: MaterialInput = { type: 'lambert', albedo: 0.5, twoSided: false };

const diffuseIn = (bsdf: Plugin, context: Context, read = reflectanceIn): TextureInput =>
  read(bsdf, 'reflectance', context) ?? read(bsdf, 'diffuse_reflectance', context) ?? 0.5;

const glass = (bsdf: Plugin, context: Context) => ({
  ...boundary(bsdf, context),
  transmittance: reflectanceIn(bsdf, 'specular_transmittance', context),
});

const plastic = (bsdf: Plugin, context: Context) =>
  ({
    type: 'plastic',
    ...boundary(bsdf, context, 'polypropylene'),
    albedo: diffuseIn(bsdf, context),
    nonlinear: bsdf.flag('nonlinear') ?? false,
  }) as const;

/** The BSDFs inside this one, of which there must be at least `count`. */
function innerOf(bsdf: Plugin, context: Context, count: number): MaterialRefInput[] {
  const inner = bsdf.nested('bsdf').map((each) => materialNameOf(each, context) ?? GREY);
  if (inner.length < count) bsdf.fail(`"${bsdf.type}" needs ${count} <bsdf> inside it, but has ${inner.length}`);
  return inner.length < count ? [GREY, GREY] : inner;
}

/** The BSDF inside a wrapper, which in the native scene is a field of that material. */
function wrapped(bsdf: Plugin, context: Context): MaterialInput {
  const inner = bsdf.only('bsdf');
  if (inner === undefined) return bsdf.fail(`"${bsdf.type}" needs a <bsdf> inside it`) ?? GREY;
  return context.materials.guarded(inner, () => readBsdf(inner, context)) ?? GREY;
}

function twoSided(bsdf: Plugin, context: Context): MaterialInput {
  const inside = { ...context, twoSided: true };
  if (bsdf.nested('bsdf').length < 2) return wrapped(bsdf, inside);
  const [front, back, third] = innerOf(bsdf, inside, 2);
  if (third !== undefined) bsdf.fail('"twosided" takes one <bsdf>, or one for each side');
  return { type: 'two-faced', front, back };
}

function coat(bsdf: Plugin, context: Context) {
  const [base] = innerOf(bsdf, context, 1);
  const absorption = textureIn(bsdf, 'sigmaA', context);
  return { type: 'coat', base, ...boundary(bsdf, context), thickness: bsdf.number('thickness'), absorption } as const;
}

function blend(bsdf: Plugin, context: Context): MaterialInput {
  const [first, second] = innerOf(bsdf, context, 2);
  return { type: 'mix', first, second, ratio: amountIn(bsdf, 'weight', context) };
}

/** Weights that add up to less than 1 darken; more are scaled down, if the BSDF is to conserve energy. */
function mixture(bsdf: Plugin, context: Context): MaterialInput {
  const parts = innerOf(bsdf, context, 1);
  const weights = wordsOf(bsdf.needed('weights')).map(Number);
  if (weights.length !== parts.length || !weights.every((weight) => weight >= 0)) {
    return bsdf.fail(`"weights" needs a number of at least 0 for each of its ${parts.length} BSDFs`) ?? GREY;
  }
  const sum = weights.reduce((a, b) => a + b);
  let total = Math.max(0, 1 - sum);
  const mixed = parts.reduce<MaterialInput>(
    (first, second, index) => {
      total += weights[index];
      return { type: 'mix', first, second, ratio: total > 0 ? weights[index] / total : 0 };
    },
    { type: 'black' },
  );
  return Math.fround(sum) > 1 && !conserves(bsdf) ? { ...mixed, tint: sum } : mixed;
}

function mapIn(bsdf: Plugin, context: Context) {
  const [texture] = bsdf.nested('texture');
  return texture ? textureOf(texture, context) : bsdf.fail(`"${bsdf.type}" needs a <texture>`);
}

function bumpMap(bsdf: Plugin, context: Context): MaterialInput {
  const height = asAmount(mapIn(bsdf, context), context) ?? 0;
  return { ...withRoomFor('bump', wrapped(bsdf, context)), bump: { height, scale: bsdf.number('scale') } };
}

function normalMap(bsdf: Plugin, context: Context): MaterialInput {
  const given = mapIn(bsdf, context) ?? 0;
  const map = !isConstant(given) && given.type === 'bitmap' ? ({ ...given, encoding: 'linear' } as const) : given;
  return { ...withRoomFor('normalMap', wrapped(bsdf, context)), normalMap: { map } };
}

/** The weights of a diffuse lobe and of a highlight that is added to it. */
function lobesIn(bsdf: Plugin, context: Context): { albedo: TextureInput; specular: TextureInput } {
  const given = [diffuseIn(bsdf, context, textureIn), textureIn(bsdf, 'specularReflectance', context) ?? 0.2];
  const [albedo, specular] = withEnergyConserved(bsdf, given, context);
  return { albedo, specular };
}

const WARD_FORMS = { balanced: 'balanced', ward: 'original', 'ward-duer': 'duer' } as const;

function ward(bsdf: Plugin, context: Context): MaterialInput {
  return {
    type: 'ward',
    ...lobesIn(bsdf, context),
    form: bsdf.choice('variant', WARD_FORMS),
    ...widths(bsdf, context),
  };
}

/** Mitsuba's opaque models are black from behind, unless they are inside `twosided`. */
const oneSided =
  (read: Reader): Reader =>
  (bsdf, context) => ({ ...read(bsdf, context), twoSided: context.twoSided });

const TYPES: Readonly<Record<string, Reader>> = {
  diffuse: oneSided((bsdf, context) => ({ type: 'lambert', albedo: diffuseIn(bsdf, context) })),
  roughdiffuse: oneSided((bsdf, context) => {
    bsdf.ignore('useFastApprox');
    const sigma = scaledTexture(amountIn(bsdf, 'alpha', context) ?? 0.2, Math.SQRT1_2);
    return { type: 'oren-nayar', albedo: diffuseIn(bsdf, context), sigma };
  }),
  conductor: oneSided(conductor),
  roughconductor: oneSided((bsdf, context) => ({ ...conductor(bsdf, context), ...microfacets(bsdf, context) })),
  plastic: oneSided(plastic),
  roughplastic: oneSided((bsdf, context) => ({ ...plastic(bsdf, context), ...microfacets(bsdf, context) })),
  phong: oneSided((bsdf, context) => ({
    type: 'phong',
    ...lobesIn(bsdf, context),
    exponent: amountIn(bsdf, 'exponent', context) ?? 30,
    limited: conserves(bsdf),
  })),
  ward: oneSided(ward),
  principled: oneSided(disney),
  principledthin: thinDisney,
  dielectric: (bsdf, context) => ({ type: 'dielectric', ...glass(bsdf, context) }),
  roughdielectric: (bsdf, context) => ({ type: 'dielectric', ...glass(bsdf, context), ...microfacets(bsdf, context) }),
  thindielectric: (bsdf, context) => ({ type: 'thin-glass', ...glass(bsdf, context) }),
  difftrans: (bsdf, context) => ({
    type: 'translucent',
    albedo: 0,
    transmittance: reflectanceIn(bsdf, 'transmittance', context) ?? 0.5,
  }),
  null: () => ({ type: 'invisible' }),
  coating: coat,
  roughcoating: (bsdf, context) => ({ ...coat(bsdf, context), ...microfacets(bsdf, context) }),
  blendbsdf: blend,
  mixturebsdf: mixture,
  twosided: twoSided,
  mask: (bsdf, context) => ({
    ...withRoomFor('opacity', wrapped(bsdf, context)),
    opacity: asAmount(reflectanceIn(bsdf, 'opacity', context), context) ?? 0.5,
  }),
  bumpmap: bumpMap,
  bump: bumpMap,
  normalmap: normalMap,
};

function readBsdf(bsdf: Plugin, context: Context): MaterialInput {
  bsdf.ignore('ensureEnergyConservation');
  const material = bsdf.choose(TYPES, 'a grey diffuse one stands in')?.(bsdf, context);
  return bsdf.trace({ ...(material ?? { ...GREY, twoSided: true }) });
}

/** The name in the native scene's `materials` of what a `<bsdf>` is in this context. */
export function materialNameOf(bsdf: Plugin, context: Context): string | undefined {
  return context.materials.nameOf(bsdf, () => readBsdf(bsdf, context), `${context.mapping} ${context.twoSided}`);
}
