import { count, flag, fraction, oneOf, positive, real, text, wholeIn } from '../../../domain/codec/leaves.js';
import type { IntegratorInput } from '../../../domain/scene/integrator.js';
import type { PostStepInput } from '../../../domain/scene/post.js';
import type { Section } from '../section.js';
import { byType } from './values.js';

/** A gathering radius this large is Tungsten's way of setting none. */
const UNBOUNDED = 1e20;

function depths(entry: Section) {
  for (const key of ['low_order_scattering', 'include_surfaces']) {
    if (entry.optional(key, flag) === false) entry.warn(key, `"${key}" cannot be turned off; all light is rendered`);
  }
  const maxDepth = entry.optional('max_bounces', wholeIn(0)) ?? 64;
  return { maxDepth, minDepth: (entry.optional('min_bounces', wholeIn(0)) ?? 0) + 1, countCrossings: true };
}

function lightSampling(entry: Section) {
  entry.ignore('enable_volume_light_sampling');
  return { lightSampling: entry.optional('enable_light_sampling', flag) };
}

function gathering(entry: Section) {
  entry.ignore('volume_photon_count', 'volume_gather_radius', 'fixed_volume_radius', 'use_grid', 'grid_memory');
  entry.ignore('use_frustum_grid');
  if ((entry.optional('volume_photon_type', text) ?? 'points') !== 'points') {
    entry.warn(undefined, 'photon beams and planes are not supported; points stand in');
  }
  const radius = entry.optional('gather_radius', positive) ?? UNBOUNDED;
  return {
    photons: entry.optional('photon_count', count) ?? 1_000_000,
    neighbours: Math.min(entry.optional('gather_photon_count', count) ?? 20, 4096),
    radius: radius < UNBOUNDED ? radius : undefined,
  };
}

const chains = (entry: Section) => ({
  ...depths(entry),
  largeStep: entry.optional('large_step_probability', fraction) ?? 0.1,
  startupSamples: entry.optional('initial_sample_pool', count),
});

/** `step` is the number of samples a pixel that share one photon map in Tungsten; here each sample has its own. */
const TYPES: Readonly<Record<string, (entry: Section, step: number) => IntegratorInput>> = {
  path_tracer: (entry) => ({ type: 'path', ...depths(entry), ...lightSampling(entry) }),
  light_tracer: (entry) => ({ type: 'light', ...depths(entry) }),
  bidirectional_path_tracer: (entry) => ({ type: 'bdpt', ...depths(entry) }),
  photon_map: (entry) => ({ type: 'photon', ...depths(entry), ...gathering(entry), finalGather: false }),
  progressive_photon_map(entry, step) {
    const { photons, radius } = gathering(entry);
    const particles = Math.ceil(photons / step);
    return { type: 'sppm', ...depths(entry), radius, particles, alpha: entry.optional('alpha', real) ?? 0.3 };
  },
  kelemen_mlt: (entry) => ({
    type: 'pssmlt',
    ...chains(entry),
    ...lightSampling(entry),
    bidirectional: entry.optional('bidirectional', flag),
  }),
  multiplexed_mlt: (entry) => ({ type: 'mmlt', ...chains(entry) }),
  reversible_jump_mlt(entry) {
    entry.warn(undefined, '"reversible_jump_mlt" is not supported; multiplexed MLT stands in');
    entry.ignore('iterations_per_batch', 'gaussian_mutation', 'strategy_perturbation_probability');
    return { type: 'mmlt', ...chains(entry) };
  },
};

export function readIntegrator(entry: Section, step: number): IntegratorInput | undefined {
  if (entry.optional('enable_consistency_checks', flag))
    entry.warn(undefined, '"enable_consistency_checks" has no effect here');
  return entry.trace({ ...byType(entry, TYPES, 'path_tracer')?.(entry, step) });
}

const SECONDS: Readonly<Record<string, number>> = { '': 1, ms: 0.001, s: 1, m: 60, h: 3600, d: 86_400 };

/** A duration such as "1h30m"; "0" is none. */
function secondsIn(owner: Section, key: string): number | undefined {
  const value = owner.raw(key) ?? 0;
  const written = (typeof value === 'string' ? value : JSON.stringify(value)).replaceAll(' ', '');
  const part = /([\d.]+)(ms|[smhd]|)/g;
  const seconds = [...written.matchAll(part)].reduce((sum, [, size, unit]) => sum + Number(size) * SECONDS[unit], 0);
  if (written.replace(part, '') !== '' || Number.isNaN(seconds)) owner.fail(key, 'expected a duration such as "15m"');
  return seconds || undefined;
}

const kind = oneOf('color', 'depth', 'normal', 'albedo', 'visibility');

/** The renderer's `output_buffers`: further files of the picture, the film's layers, and steps that save those. */
function readBuffers(renderer: Section) {
  const pictures: string[] = [];
  const aovs = new Set<'depth' | 'normal' | 'albedo' | 'variance'>();
  const post: PostStepInput[] = [];
  for (const entry of renderer.children('output_buffers')) {
    const type = entry.required('type', kind, 'color');
    const files = ['hdr_output_file', 'ldr_output_file'].flatMap((key) => entry.optional(key, text) || []);
    const variance = ['sample_variance', 'two_buffer_variance'].filter((key) => entry.optional(key, flag));
    if (type === 'color') {
      pictures.push(...files);
      if (variance.length > 0) aovs.add('variance');
    } else if (type === 'visibility') {
      entry.warn(undefined, 'the "visibility" buffer is not supported, and is left out');
    } else {
      aovs.add(type);
      if (variance.length > 0) entry.warn(variance[0], 'only the colour’s variance is recorded');
      if (type !== 'depth') post.push(...files.map((file) => ({ type: 'save-gbuffer', [type]: file }) as const));
      else if (files.length > 0) entry.warn(undefined, 'depth is written as a layer of the EXR, not as a file');
    }
  }
  return { pictures, aovs: [...aovs], post };
}

export function readRenderer(entry: Section) {
  entry.ignore('adaptive_sampling', 'scene_bvh', 'output_directory', 'overwrite_output_files');
  entry.ignore('resume_render_file', 'checkpoint_interval');
  if (entry.optional('enable_resume_render', flag)) entry.warn(undefined, 'to resume a render, pass --checkpoint FILE');
  const { pictures, aovs, post } = readBuffers(entry);
  const outputs = [entry.optional('output_file', text), entry.optional('hdr_output_file', text), ...pictures];
  return {
    sampler: { type: entry.optional('stratified_sampler', flag) === false ? 'independent' : 'sobol' } as const,
    stop: {
      spp: entry.optional('spp', count) ?? 32,
      roundSpp: entry.optional('spp_step', count) ?? 16,
      seconds: secondsIn(entry, 'timeout'),
    },
    outputs: [...new Set(outputs.filter((name): name is string => Boolean(name)))],
    aovs,
    post,
  };
}
