import test from 'ava';
import fc from 'fast-check';
import { isRight } from 'fp-ts/lib/Either.js';
import { material as materialCodec } from '../../dist/domain/scene/material.js';
import { entriesOf } from '../../dist/domain/scene/table.js';
import { texture } from '../../dist/domain/scene/texture.js';
import { CASES, EXAMPLES } from './cases.js';
import {
  adjointFault,
  agreementFault,
  bounceFault,
  extremeFault,
  furnaceFault,
  reciprocityFault,
  samplingFault,
} from './checks.js';
import { Importance, shaded } from './probe.js';

for (const [name, { material, place, albedo, reciprocal = true }] of Object.entries(CASES)) {
  const checks = {
    'samples follow the pdf': (bsdf) => samplingFault(bsdf) ?? bounceFault(bsdf),
    'samples agree with values': agreementFault,
    'keeps its energy in a furnace': (bsdf) => furnaceFault(bsdf, albedo),
    'is the same from the light as from the camera': adjointFault,
    ...(reciprocal && { 'is reciprocal': reciprocityFault }),
    'is finite at the extremes': extremeFault,
  };
  test(`${name}: keeps the contract of a BSDF`, (t) => {
    const bsdf = shaded(material, place);
    for (const [claim, faultOf] of Object.entries(checks)) t.is(faultOf(bsdf), undefined, claim);
  });
}

const extremeTexture = fc
  .constantFrom(0, 1e-6, 6e-4, 0.03, 0.5, 1, 1.0001, 1.01, 1.5, 300)
  .map((on) => ({ type: 'checker', on, off: on }));

/** Extreme values for an option that is a texture, and all values for a flag or a choice. */
function extremesOf(codec) {
  if (codec === texture || codec.form.options?.includes(texture)) return extremeTexture;
  if (codec.is(true)) return fc.boolean();
  return codec.form.schema?.enum && fc.constantFrom(...codec.form.schema.enum);
}

for (const [type, { form }] of Object.entries(entriesOf(materialCodec))) {
  test(`${type}: no value from a texture makes it infinite, negative or NaN`, (t) => {
    const extremes = Object.entries(form.fields).map(([name, { codec }]) => [name, extremesOf(codec)]);
    const options = fc.record(Object.fromEntries(extremes.filter(([, values]) => values)), { requiredKeys: [] });
    const materials = options
      .map((each) => ({ ...EXAMPLES[type].material, ...each }))
      .filter((material) => isRight(materialCodec.decode(material)));
    for (const material of fc.sample(materials, { seed: 1, numRuns: 2 * extremes.length }))
      t.is(extremeFault(shaded(material)), undefined, JSON.stringify(material));
  });
}

const changing = (bsdf, change) => ({
  ...bsdf,
  sample(...query) {
    const sample = bsdf.sample(...query);
    return sample && { ...sample, ...change(sample) };
  },
});

test('the checks fail on models made wrong on purpose', (t) => {
  const metal = shaded({ type: 'conductor', roughness: 0.3 });
  const white = shaded(CASES.lambert.material);
  const glass = shaded(CASES.glass.material);
  const tilted = shaded(CASES['tilted metal'].material);
  const brighter = changing(white, ({ weight }) => ({ weight: weight.map((value) => 1.01 * value) }));
  t.truthy(samplingFault({ ...metal, pdf: shaded({ type: 'conductor', roughness: 0.34 }).pdf }));
  t.truthy(bounceFault({ ...glass, bounce: shaded({ type: 'dielectric', ior: 1.6 }).bounce }));
  t.truthy(agreementFault(brighter));
  t.truthy(furnaceFault(brighter));
  t.truthy(adjointFault({ ...tilted, evaluate: (wo, wi) => tilted.evaluate(wo, wi) }));
  t.truthy(adjointFault({ ...glass, bounce: (wo, side) => glass.bounce(wo, side, Importance) }));
  t.truthy(reciprocityFault(shaded(CASES['classic phong'].material)));
  t.truthy(extremeFault(changing(white, ({ wi, pdf }) => ({ pdf: wi[2] < 1e-3 ? 0 : pdf }))));
});
