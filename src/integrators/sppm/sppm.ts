/**
 * Stochastic progressive photon mapping. One batch shoots the photons of the next passes and one gathers them; only
 * the first radius outlasts that, so memory does not grow.
 */
import { clamp } from '../../domain/clamp.js';
import { IntegratorKind, Layout, PhotonKind, PhotonTask } from '../../runtime/layout.generated.js';
import { cellsPerLengthOf } from '../photon/grid.js';
import { footprintsOf, rememberedGrids, rememberPhotons, SURVEY, surveyedRadius } from '../photon/progressive.js';
import { photonTracerFields, shootingUnits, strayPhotonWarnings } from '../photon/shooting.js';
import { type JobOf, type Memory, type Schedule, tileUnits } from '../schedule.js';

const ON_SURFACES = PhotonKind.Indirect | PhotonKind.Caustic | PhotonKind.SharpCaustic;
const IN_MEDIA = PhotonKind.SharpVolume;
/** Where shooting and gathering are in balance, as measured on caustics. */
const PARTICLES_PER_PIXEL = 2;
/** Bounds of the default for a pass. The upper one holds memory level for any film. */
const MIN_PARTICLES = 2 ** 10;
const MAX_PARTICLES = 2 ** 19;
/** A batch takes on further passes up to these, to spare the threads some waiting for one another. */
const BATCH_PARTICLES = 2 ** 19;
const BATCH_PASSES = 64;
const MAX_SAMPLES_PER_PASS = 8;
/** A ball holds far fewer photons than a disc, so it starts larger. */
const VOLUME_RADIUS_FACTOR = 3;

function particlesOf({ integrator, film }: JobOf<'sppm'>): number {
  const balanced = PARTICLES_PER_PIXEL * film.width * film.height;
  return integrator.particles ?? clamp(balanced, MIN_PARTICLES, MAX_PARTICLES);
}

/** One sample a pixel would leave most of a large pass's photons unseen, and costs little beside them. */
function samplesPerPass(job: JobOf<'sppm'>): number {
  const particlesPerPixel = particlesOf(job) / (job.film.width * job.film.height);
  return Math.min(Math.ceil(particlesPerPixel / PARTICLES_PER_PIXEL), MAX_SAMPLES_PER_PASS);
}

/** Of the pass's two grids. A disc's area and a ball's volume both shrink as passes to the power α − 1. */
function radiiOf({ integrator }: JobOf<'sppm'>, memory: Memory, pass: number): number[] {
  const first = surveyedRadius(memory.radius);
  const size = (pass + 1) ** (integrator.alpha - 1);
  return [first * Math.sqrt(size), VOLUME_RADIUS_FACTOR * first * Math.cbrt(size)];
}

export const sppm: Schedule<'sppm'> = {
  hasPixelVariance: false,
  biasDecay: ({ integrator }) => 1 - integrator.alpha,
  tasks: [PhotonTask.SurveyRadius, PhotonTask.Shoot],
  warnings: strayPhotonWarnings,

  pack: (packing, job) =>
    packing.heap.create(Layout.ProgressiveMapper, {
      ...photonTracerFields(packing, job.integrator),
      kind: IntegratorKind.Sppm,
      particles: particlesOf(job),
      fullPhotons: 8,
      footprints: footprintsOf(job.film, particlesOf(job)),
      samplesPerPass: samplesPerPass(job),
      samplesPerTime: samplesPerPass(job),
    }),

  batch(job, state, maxPasses) {
    const { radius, passes: ready } = state.memory;
    if (!radius) return SURVEY;
    if (ready) {
      const passes = Math.min(maxPasses, ready[0]);
      const samples = samplesPerPass(job);
      const own = { firstPass: samples * state.passes, input: radius };
      const units = tileUnits(job, state, samples * passes).map((unit) => ({ ...unit, ...own }));
      const shared = rememberedGrids(state, passes, Layout.Photon.size, (pass) => radiiOf(job, state.memory, pass));
      return { units, passes, shared };
    }
    const particles = particlesOf(job);
    const length = Math.min(maxPasses, BATCH_PASSES, Math.ceil(BATCH_PARTICLES / particles));
    const passes = Array.from({ length }, (_, later) => state.passes + later);
    const units = shootingUnits(passes, 0, particles, (pass) => {
      const [surfaceCellsPerLength, volumeCellsPerLength] = radiiOf(job, state.memory, pass).map(cellsPerLengthOf);
      return { kinds: ON_SURFACES | IN_MEDIA, surfaceCellsPerLength, volumeCellsPerLength };
    });
    return { units, passes: 0 };
  },

  remember: (_, { memory }, batch, deltas) => rememberPhotons(memory, batch, deltas),
};
