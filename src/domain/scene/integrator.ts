import { type Codec, type Decoded, defaulted, optional, type Written } from '../codec/codec.js';
import { checked, type DecodedFields, list, named, record, variants, type WrittenFields } from '../codec/composites.js';
import { color, count, flag, fraction, numberIn, oneOf, positive, wholeIn } from '../codec/leaves.js';
import { LIMITS } from '../limits.js';
import { entry } from './table.js';

const depth = wholeIn(-1);
const probability = numberIn({ above: 0, max: 1 });

const photonCount = wholeIn(1, LIMITS.photons);

/** What decides which paths count, and so carries over from one integrator to another. */
const depthLimits = {
  maxDepth: defaulted(depth, -1, 'Most segments in a path: 1 shows emitters, 2 adds direct light, −1 is unlimited.'),
  minDepth: defaulted(wholeIn(1), 1, 'Paths of fewer segments are left out.'),
  countCrossings: defaulted(
    flag,
    false,
    'Passing straight through a surface (alpha, thin glass, a medium’s boundary) counts as a segment.',
  ),
};

const transport = {
  ...depthLimits,
  rouletteDepth: defaulted(wholeIn(1), 3, 'Segments after which Russian roulette may end a path.'),
  survival: optional(
    probability,
    'A fixed survival probability for Russian roulette; by default it follows the path’s throughput.',
  ),
};

const unidirectional = {
  ...transport,
  specularDepth: defaulted(wholeIn(0), 0, 'This many mirror and glass bounces do not count towards `maxDepth`.'),
  lightSampling: defaulted(flag, true, 'Next-event estimation: sample the lights at each vertex, weighted by MIS.'),
};

const merging = {
  radius: optional(positive, 'The initial gathering radius; by default derived from a pixel’s footprint.'),
  alpha: defaulted(probability, 2 / 3, 'The fraction of photons kept as the radius shrinks; 1 never shrinks it.'),
};

const chains = {
  ...transport,
  chains: optional(count, 'The number of Markov chains; by default one per 64 pixels, from 16 to 2048.'),
  startupSamples: optional(
    count,
    'Paths from which the mean brightness is first estimated and the chains’ seeds are drawn.',
  ),
  separateDirect: defaulted(flag, true, 'Leave direct light to the path tracer.'),
  twoStage: defaulted(flag, false, 'Sample dark regions as often as bright ones, by a map made at start-up.'),
};

const primarySpace = {
  ...chains,
  stepSize: defaulted(positive, 0.01, 'The standard deviation of a small step in primary sample space.'),
  largeStep: defaulted(fraction, 0.3, 'The probability of a large step, which samples an independent path.'),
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
    record('Path tracing with next-event estimation and multiple importance sampling (MIS).', {
      ...unidirectional,
      splitting: optional(flag, 'Noisy pixels take further samples in each pass, unless this is false.'),
    }),
    { example: {}, physical: true },
  ),
  guided: entry(
    record('Path guiding: path tracing that learns where light comes from.', {
      ...unidirectional,
      rouletteDepth: defaulted(
        wholeIn(1),
        4,
        'Segments after which Russian roulette by throughput may end a path. The learnt radiance may end or split it at any depth.',
      ),
    }),
    { example: {}, physical: true },
  ),
  light: entry(record('Light tracing: paths start at the lights and are connected to the camera.', transport), {
    example: {},
    physical: true,
  }),
  bdpt: entry(
    record('Bidirectional path tracing.', {
      ...transport,
      cameraDepth: defaulted(depth, -1, 'The most segments in the camera subpath; −1 is unlimited.'),
      lightDepth: defaulted(depth, -1, 'The most segments in the light subpath; −1 is unlimited.'),
      mis: defaulted(flag, true, 'Weight strategies by MIS. If false, all that can sample a path count equally.'),
      directSampling: defaulted(flag, true, 'Sample a new point on a light for each camera vertex.'),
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
      neighbours: defaulted(wholeIn(1, 4096), 50, 'The nearest photons that one estimate uses.'),
      radius: optional(positive, 'The largest search radius; by default a tenth of the scene’s radius.'),
      finalGather: defaulted(flag, true, 'Read the map one diffuse bounce later, with a separate map for caustics.'),
    }),
    { example: { photons: 20_000 }, physical: true, biased: true },
  ),
  sppm: entry(
    record('Stochastic progressive photon mapping.', {
      ...transport,
      ...merging,
      particles: optional(photonCount, 'Particles shot in a pass; by default two for each pixel, from 1024 to 524288.'),
      cameraDepth: defaulted(depth, -1, 'The most segments in the camera subpath; −1 is unlimited.'),
      lightDepth: defaulted(depth, -1, 'The most segments in the light subpath; −1 is unlimited.'),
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
      bidirectional: defaulted(flag, true, 'Sample paths by `bdpt` rather than by `path`.'),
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
        'The mutations in use.',
      ),
      smallestJump: defaulted(positive, 0.1, 'The smallest step of a lens perturbation, in pixels.'),
      coveredArea: defaulted(probability, 0.05, 'The fraction of the picture that the largest lens step covers.'),
      stepFactor: defaulted(positive, 50, 'Divides the step size of the manifold perturbation.'),
    }),
    { example: {}, physical: true },
  ),
  whitted: entry(
    record('Classic ray tracing: highlights, shadows, mirrors and refraction.', {
      maxDepth: defaulted(depth, 6, 'The most segments in a path, including the shadow ray.'),
      shadowSamples: defaulted(wholeIn(1, 4096), 1, 'Shadow rays to each soft light, for each sample.'),
    }),
    { example: {}, physical: false },
  ),
  ao: entry(
    record('Ambient occlusion.', {
      samples: defaulted(wholeIn(1, 4096), 1, 'Occlusion rays for each sample.'),
      distance: optional(positive, 'Surfaces further than this do not occlude.'),
      low: defaulted(color, 0, 'The colour of a fully occluded point.'),
      high: defaulted(color, 1, 'The colour of an unoccluded point.'),
      background: defaulted(color, 0, 'The colour where there is no surface.'),
    }),
    { example: {}, physical: false },
  ),
  normals: entry(
    record('Shading normals as colours.', {
      mapping: defaulted(oneOf('shifted', 'absolute'), 'shifted', 'Show (n + 1)/2, or each component’s magnitude.'),
    }),
    { example: {}, physical: false },
  ),
};

/** The algorithms that a job can name. */
export const integrator = variants(table, 'path');

export type Integrator = Decoded<typeof integrator>;

/** The integrators that `auto` chooses among. */
export const CANDIDATES = ['path', 'guided', 'light', 'bdpt', 'vcm', 'sppm', 'mlt'] as const;

export type CandidateName = (typeof CANDIDATES)[number];

export const isCandidate = (name: string): name is CandidateName => CANDIDATES.some((each) => each === name);

/** Leaves the choice of the algorithm to a pilot. */
export interface AutoIntegrator extends DecodedFields<typeof depthLimits> {
  readonly type: 'auto';
  readonly ifChosen?: Integrator | AutoIntegrator;
}

/** The same, as it is written. */
export interface AutoIntegratorInput extends WrittenFields<typeof depthLimits> {
  readonly type: 'auto';
  readonly ifChosen?: IntegratorInput;
}

/** A scene's `integrator` as it is written: its `type`, by default `path`, and that type's options. */
export type IntegratorInput = Written<typeof integrator> | AutoIntegratorInput;

const auto = () =>
  checked(
    record(`A short pilot render chooses among ${CANDIDATES.join(', ')}.`, {
      ...depthLimits,
      ifChosen: optional(
        sceneIntegrator,
        'One of those, with the options that it is to have if it is chosen. The depth limits are those of `auto`.',
      ),
    }),
    ({ ifChosen }) =>
      ifChosen && !isCandidate(ifChosen.type)
        ? [['ifChosen', 'type'], `${ifChosen.type} is never chosen; expected one of ${CANDIDATES.join(', ')}`]
        : undefined,
  );

export const sceneIntegrator: Codec<Integrator | AutoIntegrator, IntegratorInput> = named(
  'integrator',
  'The rendering algorithm.',
  () => variants({ ...table, auto: auto() }, 'path'),
);

export type SceneIntegrator = Decoded<typeof sceneIntegrator>;
/** What `--integrator` and an integrator's `type` take. */
export type IntegratorName = SceneIntegrator['type'];
export type IntegratorOf<N extends IntegratorName> = Extract<Integrator, { type: N }>;
