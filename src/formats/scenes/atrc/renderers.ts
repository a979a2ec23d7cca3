import { color, count, fraction, positive, real, wholeIn } from '../../../domain/codec/leaves.js';
import type { IntegratorInput } from '../../../domain/scene/integrator.js';
import type { Section } from '../section.js';
import { probability, readFlag } from './values.js';

interface Renderer {
  readonly integrator: IntegratorInput;
  readonly spp: number;
}

const spp = (renderer: Section, key = 'spp'): number => renderer.required(key, count, 1);
const depth = (renderer: Section, key: string, fallback: number): number => renderer.optional(key, count) ?? fallback;

function roulette(renderer: Section, prefix = '') {
  return {
    rouletteDepth: Math.max(1, renderer.optional(`${prefix}min_depth`, wholeIn(0)) ?? 5),
    survival: renderer.optional(`${prefix}cont_prob`, probability) ?? 0.9,
  };
}

/** Atrc counts the surfaces that scatter; a path has one more segment than that. */
const walk = (renderer: Section) => ({
  ...roulette(renderer),
  maxDepth: Math.min(depth(renderer, 'max_depth', 10) + 1, 2 ** 31 - 1),
});

const pathTracer = (renderer: Section): Renderer => ({
  integrator: {
    type: 'path',
    ...walk(renderer),
    specularDepth: renderer.optional('specular_depth', wholeIn(0)) ?? 20,
    lightSampling: readFlag(renderer, 'use_mis', true),
  },
  spp: spp(renderer),
});

const bidirectional = (renderer: Section): Renderer => ({
  integrator: {
    type: 'bdpt',
    cameraDepth: depth(renderer, 'camera_max_depth', 10),
    lightDepth: depth(renderer, 'light_max_depth', 10),
    mis: readFlag(renderer, 'use_mis', true),
  },
  spp: spp(renderer),
});

/** ReSTIR lights surfaces directly, and ReSTIR GI by whole paths. Plain sampling converges to the same pictures. */
const resampling =
  (maxDepth: number) =>
  (renderer: Section): Renderer => {
    renderer.warn('type', 'ReSTIR is not supported; path tracing stands in, and takes only "spp" from it');
    const samples = renderer.optional('spp', count) ?? 64;
    renderer.abandon();
    return { integrator: { type: 'path', maxDepth }, spp: samples };
  };

const RENDERERS: Readonly<Record<string, (renderer: Section, pixels: number) => Renderer>> = {
  pt: pathTracer,
  bdpt: bidirectional,
  vol_bdpt: bidirectional,
  ao: (renderer) => ({
    integrator: {
      type: 'ao',
      samples: renderer.optional('ao_sample_count', wholeIn(1, 4096)) ?? 5,
      distance: renderer.optional('max_occlusion_distance', positive) ?? 1,
      low: renderer.optional('low_color', color),
      high: renderer.optional('high_color', color),
      background: renderer.optional('background_color', color),
    },
    spp: spp(renderer),
  }),
  // One of our passes is a light path and a camera ray for each pixel, so this many cover both of Atrc's budgets.
  particle: (renderer, pixels) => ({
    integrator: { type: 'light', ...walk(renderer) },
    spp: Math.max(
      Math.ceil((spp(renderer, 'particle_task_count') * spp(renderer, 'particles_per_task')) / pixels),
      renderer.required('forward_spp', wholeIn(0), 0),
    ),
  }),
  pssmlt_pt: (renderer) => ({
    integrator: {
      type: 'pssmlt',
      bidirectional: false,
      ...walk(renderer),
      lightSampling: readFlag(renderer, 'use_mis', true),
      startupSamples: renderer.optional('startup_sample_count', count) ?? 100_000,
      stepSize: renderer.optional('sigma', positive) ?? 0.01,
      largeStep: renderer.optional('large_step_prob', fraction) ?? 0.35,
      chains: renderer.optional('chain_count', count) ?? 1000,
    },
    spp: renderer.optional('mut_per_pixel', count) ?? 100,
  }),
  sppm(renderer) {
    renderer.ignore('grid_res');
    const radius = renderer.optional('init_radius', real) ?? -1;
    return {
      integrator: {
        type: 'sppm',
        ...roulette(renderer, 'photon_'),
        cameraDepth: depth(renderer, 'forward_max_depth', 8),
        lightDepth: depth(renderer, 'photon_max_depth', 10),
        radius: radius > 0 ? radius : undefined,
        alpha: renderer.optional('alpha', probability),
        particles: spp(renderer, 'photons_per_iteration'),
      },
      spp: spp(renderer, 'iteration_count'),
    };
  },
  restir: resampling(2),
  'restir-gi': resampling(-1),
};

export function readRenderer(renderer: Section, pixels: number) {
  const threads = renderer.optional('worker_count', wholeIn(-(2 ** 31)));
  if (threads) renderer.warn('worker_count', `the caller chooses the threads; pass --threads=${threads}`);
  renderer.ignore('task_grid_size', 'forward_task_grid_size');
  const chosen = renderer.choose('type', RENDERERS)?.(renderer, pixels);
  return { integrator: renderer.trace(chosen?.integrator ?? {}), stop: renderer.trace({ spp: chosen?.spp }) };
}
