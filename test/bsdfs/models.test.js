import test from 'ava';
import fc from 'fast-check';
import { MODELS } from '../../dist/stages/build-bvh/materials/models.generated.js';
import { CASES } from './cases.js';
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

test('every type of material has a case', (t) => {
  const covered = new Set(Object.values(CASES).map(({ material }) => material.type));
  t.deepEqual([...covered].sort(), Object.keys(MODELS).sort());
});

for (const [name, { material, place, albedo, reciprocal = true }] of Object.entries(CASES)) {
  const checks = {
    'samples follow the pdf': (bsdf) => samplingFault(bsdf) ?? bounceFault(bsdf),
    'samples agree with values': agreementFault,
    'keeps its energy in a furnace': (bsdf) => furnaceFault(bsdf, albedo),
    'is the same from the light as from the camera': adjointFault,
    ...(reciprocal && { 'is reciprocal': reciprocityFault }),
    'is finite at the extremes': extremeFault,
  };
  for (const [claim, faultOf] of Object.entries(checks)) {
    test(`${name}: ${claim}`, (t) => t.is(faultOf(shaded(material, place)), undefined));
  }
}

test('no value from a pattern makes a model infinite, negative or NaN', (t) => {
  const fields = {
    'oren-nayar': 'albedo sigma',
    conductor: 'eta k roughness roughnessV tangentMap',
    dielectric: 'ior roughness transmittance',
    'thin-glass': 'ior thickness absorption',
    plastic: 'albedo ior specular roughness absorption',
    glossy: 'albedo specular roughness',
    'cook-torrance': 'albedo ior roughness',
    phong: 'albedo specular exponent',
    ward: 'albedo specular roughness roughnessV',
    translucent: 'albedo transmittance',
    disney: 'albedo metallic roughness ior specular anisotropy sheen clearcoat clearcoatGloss transmission',
    coat: 'ior roughness absorption',
  };
  const extreme = fc
    .constantFrom(0, 1e-6, 6e-4, 0.03, 0.5, 1, 1.0001, 1.01, 1.5, 300)
    .map((on) => ({ type: 'checker', on, off: on }));
  const distribution = fc.constantFrom('ggx', 'beckmann', 'phong');
  const materials = Object.entries(fields).map(([type, names]) =>
    fc.record({
      type: fc.constant(type),
      ...Object.fromEntries(names.split(' ').map((name) => [name, extreme])),
      ...(['conductor', 'dielectric', 'plastic'].includes(type) && { distribution }),
      ...(type === 'coat' && { base: fc.constant(CASES['frosted glass'].material) }),
      ...(type === 'disney' && { thin: fc.boolean(), diffuse: fc.constantFrom('burley', 'lambert') }),
    }),
  );
  const isSound = (material) => {
    const fault = extremeFault(shaded(material));
    if (fault) throw new Error(fault);
  };
  t.notThrows(() => fc.assert(fc.property(fc.oneof(...materials), isSound), { seed: 1, numRuns: 400 }));
});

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
