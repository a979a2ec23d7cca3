import { type Decoded, defaulted, optional, type Written } from '../codec/codec.js';
import { list, named, record, variants } from '../codec/composites.js';
import { color, count, flag, fraction, numberIn, oneOf, positive, wholeIn } from '../codec/leaves.js';
import { LIMITS } from '../limits.js';
import { entry } from './table.js';

const depth = wholeIn(-1);
const probability = numberIn({ above: 0, max: 1 });

const photonCount = wholeIn(1, LIMITS.photons);

const transport = {
  maxDepth: defaulted(depth, -1, 'Most segments in a path: 1 shows emitters only, 2 is direct light, −1 is no limit.'),
  minDepth: defaulted(wholeIn(1), 1, 'Paths of fewer segments are left out.'),
  countCrossings: defaulted(
    flag,
    false,
    'Passing straight through a surface (alpha, thin glass, a medium’s boundary) counts as a segment.',
  ),
  rouletteDepth: defaulted(wholeIn(1), 3, 'Segments after which Russian roulette may end a path.'),
  survival: optional(
    probability,
    'A fixed probability of going on from there; by default it follows the path’s throughput.',
  ),
};

const unidirectional = {
  ...transport,
  specularDepth: defaulted(wholeIn(0), 0, 'This many mirror and glass bounces do not count towards `maxDepth`.'),
  lightSampling: defaulted(flag, true, 'Next-event estimation: sample the lights at each vertex, weighted by MIS.'),
};

const merging = {
  radius: optional(positive, 'The first gathering radius; by default from the size of what the camera sees.'),
  alpha: defaulted(probability, 2 / 3, 'The share of photons kept as the radius shrinks; 1 never shrinks it.'),
};

const chains = {
  ...transport,
  chains: optional(count, 'Markov chains; by default from the picture’s size.'),
  startupSamples: optional(
    count,
    'Paths from which the mean brightness is first estimated and the chains’ seeds are drawn.',
  ),
  separateDirect: defaulted(flag, true, 'Leave direct light to the path tracer.'),
  twoStage: defaulted(flag, false, 'Even out the noise by an importance map made at start-up.'),
};

const primarySpace = {
  ...chains,
  stepSize: defaulted(positive, 0.01, 'Standard deviation of a small step.'),
  largeStep: defaulted(fraction, 0.3, 'The probability of a fresh, independent path.'),
};

export const MUTATIONS = [
  'bidirectional',
  'independent',
  'lens-subpath',
  'lens',
  'caustic',
  'multi-chain',
  'manifold',
] as const;

/**
 * Beside its `example` of options, an entry says whether the integrator is `physical`, so that it estimates the
 * scene's true radiance, and whether it is then `biased` by a gathering radius. The shared tests go by these.
 */
const table = {
  path: entry(
    record('Path tracing with light sampling and MIS.', {
      ...unidirectional,
      splitting: defaulted(
        flag,
        false,
        'Take several first bounces where the noise is. It pays if few pixels have it.',
      ),
    }),
    { example: {}, physical: true },
  ),
  guided: entry(
    record('Path tracing that learns where light comes from.', {
      ...unidirectional,
      rouletteDepth: defaulted(
        wholeIn(1),
        4,
        'Segments after which plain roulette may end a path. What is learnt may end or split it at any depth.',
      ),
    }),
    { example: {}, physical: true },
  ),
  light: entry(record('Particles traced from the lights to the camera.', transport), { example: {}, physical: true }),
  bdpt: entry(
    record('Bidirectional path tracing.', {
      ...transport,
      cameraDepth: defaulted(depth, -1, 'Most segments from the camera’s end.'),
      lightDepth: defaulted(depth, -1, 'Most segments from the light’s end.'),
      mis: defaulted(flag, true, 'If false, all strategies that can make a path count equally.'),
      directSampling: defaulted(flag, true, 'Choose a fresh point on a light for each camera vertex.'),
      lightImage: defaulted(flag, true, 'Connect light paths to the camera.'),
      direct: defaulted(flag, true, 'If false, direct light is left out.'),
      strategyImages: defaulted(
        wholeIn(0, 16),
        0,
        'Keep a layer for each (s, t) strategy of paths with up to this many segments.',
      ),
    }),
    { example: {}, physical: true },
  ),
  photon: entry(
    record('Photon mapping with nearest-neighbour gathering.', {
      ...transport,
      photons: defaulted(photonCount, 250_000, 'Photons to store in each map.'),
      particles: optional(photonCount, 'Shoot exactly this many particles instead.'),
      neighbours: defaulted(wholeIn(1, 4096), 50, 'Photons in one estimate.'),
      radius: optional(positive, 'The furthest that one estimate looks; by default a tenth of the scene’s radius.'),
      finalGather: defaulted(flag, true, 'Look the map up one diffuse bounce later, with a separate map for caustics.'),
    }),
    { example: { photons: 20_000 }, physical: true, biased: true },
  ),
  sppm: entry(
    record('Stochastic progressive photon mapping.', {
      ...transport,
      ...merging,
      particles: optional(photonCount, 'Particles shot in a pass; by default two for each pixel, from 1024 to 524288.'),
      cameraDepth: defaulted(depth, -1, 'Most segments from the camera’s end.'),
      lightDepth: defaulted(depth, -1, 'Most segments from the light’s end.'),
    }),
    { example: {}, physical: true, biased: true },
  ),
  vcm: entry(record('Vertex connection and merging.', { ...transport, ...merging }), {
    example: {},
    physical: true,
    biased: true,
  }),
  pssmlt: entry(
    record('Metropolis light transport in primary sample space.', {
      ...primarySpace,
      bidirectional: defaulted(flag, true, 'Make paths from both ends rather than by the path tracer.'),
      lightSampling: unidirectional.lightSampling,
    }),
    { example: {}, physical: true },
  ),
  mmlt: entry(record('Multiplexed Metropolis light transport.', primarySpace), { example: {}, physical: true }),
  mlt: entry(
    record('Veach’s Metropolis light transport, in path space.', {
      ...chains,
      mutations: defaulted(
        list(oneOf(...MUTATIONS)),
        ['bidirectional', 'lens', 'caustic', 'multi-chain'],
        'Those in use.',
      ),
      smallestJump: defaulted(positive, 0.1, 'Of a lens perturbation, in pixels.'),
      coveredArea: defaulted(probability, 0.05, 'The share of the picture that its largest jump covers.'),
      stepFactor: defaulted(positive, 50, 'Scales a manifold perturbation: larger takes smaller steps.'),
    }),
    { example: {}, physical: true },
  ),
  whitted: entry(
    record('Classic ray tracing: highlights, shadows, mirrors and refraction.', {
      maxDepth: defaulted(depth, 6, 'Most segments in a path, the shadow ray included.'),
      shadowSamples: defaulted(wholeIn(1, 4096), 1, 'Shadow rays to each soft light, for each sample.'),
    }),
    { example: {}, physical: false },
  ),
  ao: entry(
    record('Ambient occlusion.', {
      samples: defaulted(wholeIn(1, 4096), 1, 'Occlusion rays for each sample.'),
      distance: optional(positive, 'Surfaces further than this do not occlude.'),
      low: defaulted(color, 0, 'The colour where all is occluded.'),
      high: defaulted(color, 1, 'The colour where nothing is.'),
      background: defaulted(color, 0, 'The colour where there is no surface.'),
    }),
    { example: {}, physical: false },
  ),
  normals: entry(
    record('Shading normals as colours.', {
      mapping: defaulted(oneOf('shifted', 'absolute'), 'shifted', '(n + 1)/2, or each component without its sign.'),
    }),
    { example: {}, physical: false },
  ),
};

export const integrator = named('integrator', 'The algorithm that finds the light.', () => variants(table, 'path'));

export type Integrator = Decoded<typeof integrator>;
/** A scene's `integrator` as it is written: its `type`, by default `path`, and that type's options. */
export type IntegratorInput = Written<typeof integrator>;
/** What `--integrator` and an integrator's `type` take. */
export type IntegratorName = Integrator['type'];
export type IntegratorOf<N extends IntegratorName> = Extract<Integrator, { type: N }>;
