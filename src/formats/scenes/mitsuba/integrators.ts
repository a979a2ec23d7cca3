import type { IntegratorInput } from '../../../domain/scene/integrator.js';
import type { Plugin } from '../xml/plugin.js';

type Reader = (integrator: Plugin, legacy: boolean) => IntegratorInput;

const depths = (integrator: Plugin, legacy: boolean) => ({
  maxDepth: integrator.number('max_depth'),
  rouletteDepth: Math.max(integrator.number('rr_depth') ?? 5, 1),
  countCrossings: legacy,
});

/** Mitsuba writes 0 or −1 for a setting that it is to choose itself. */
function chosen(integrator: Plugin, name: string): number | undefined {
  const value = integrator.number(name) ?? 0;
  return value > 0 ? value : undefined;
}

const path: Reader = (integrator, legacy) => ({ type: 'path', ...depths(integrator, legacy) });

const direct: Reader = (integrator) => {
  integrator.ignore('shading_samples', 'emitter_samples', 'bsdf_samples');
  return { type: 'path', maxDepth: 2 };
};

const progressive: Reader = (integrator, legacy) => ({
  type: 'sppm',
  ...depths(integrator, legacy),
  particles: chosen(integrator, 'photonCount'),
  radius: chosen(integrator, 'initialRadius'),
  alpha: integrator.number('alpha') ?? 0.7,
});

const chains = (integrator: Plugin, legacy: boolean) => ({
  ...depths(integrator, legacy),
  startupSamples: chosen(integrator, 'luminanceSamples'),
  separateDirect: (integrator.number('directSamples') ?? 16) >= 0,
  twoStage: integrator.flag('twoStage'),
});

const MUTATIONS = [
  ['bidirectionalMutation', 'bidirectional', true],
  ['lensPerturbation', 'lens', true],
  ['causticPerturbation', 'caustic', true],
  ['multiChainPerturbation', 'multi-chain', true],
  ['manifoldPerturbation', 'manifold', false],
] as const;

const mlt: Reader = (integrator, legacy) => ({
  type: 'mlt',
  ...chains(integrator, legacy),
  mutations: MUTATIONS.filter(([flag, , usual]) => integrator.flag(flag) ?? usual).map(([, name]) => name),
  stepFactor: integrator.number('lambda') ?? integrator.number('probFactor'),
});

const TYPES: Readonly<Record<string, Reader>> = {
  path,
  volpath: path,
  volpath_simple: path,
  volpathmis: path,
  prb: path,
  prb_basic: path,
  prbvolpath: path,
  direct,
  ao: (integrator) => ({
    type: 'ao',
    samples: chosen(integrator, 'shadingSamples'),
    distance: chosen(integrator, 'rayLength'),
  }),
  ptracer: (integrator, legacy) => ({ type: 'light', ...depths(integrator, legacy) }),
  bdpt: (integrator, legacy) => ({
    type: 'bdpt',
    ...depths(integrator, legacy),
    lightImage: integrator.flag('lightImage'),
    directSampling: integrator.flag('sampleDirect'),
  }),
  photonmapper: (integrator, legacy) => ({
    type: 'photon',
    ...depths(integrator, legacy),
    photons: chosen(integrator, 'globalPhotons'),
    neighbours: chosen(integrator, 'lookupSize') ?? 120,
  }),
  ppm: progressive,
  sppm: progressive,
  pssmlt: (integrator, legacy) => ({
    type: 'pssmlt',
    ...chains(integrator, legacy),
    bidirectional: integrator.flag('bidirectional'),
    largeStep: integrator.number('pLarge'),
  }),
  mlt,
};

/** Integrators that only add to the one inside them. */
const WRAPPERS = ['aov', 'moment', 'stokes', 'adaptive', 'irrcache', 'multichannel'];
const AOVS = { albedo: 'albedo', depth: 'depth', sh_normal: 'normal' } as const;

export function readIntegrator(outer: Plugin, legacy: boolean) {
  const wraps = WRAPPERS.includes(outer.type);
  if (wraps && outer.type !== 'aov')
    outer.warn(`the integrator "${outer.type}" is not supported; the one inside it stands in`);
  const wanted = (outer.text('aovs') ?? '').split(',').map((pair) => pair.split(':').at(-1)?.trim() ?? '');
  const unknown = wanted.filter((name) => name !== '' && !Object.hasOwn(AOVS, name));
  if (unknown.length > 0) outer.warn(`these AOVs are not supported, and are left out: ${unknown.join(', ')}`);
  const inner = (wraps && outer.nested('integrator')[0]) || outer;
  if (wraps) outer.abandon();
  inner.ignore('strictNormals', 'granularity', 'block_size', 'samples_per_pass', 'workUnits');
  const hideEmitters = inner.flag('hide_emitters') ?? false;
  return {
    integrator: inner.trace((inner.choose(TYPES, 'the path tracer stands in') ?? path)(inner, legacy)),
    aovs: Object.entries(AOVS).flatMap(([name, aov]) => (wanted.includes(name) ? [aov] : [])),
    hideEmitters,
  };
}
