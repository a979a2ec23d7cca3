/**
 * Vertex connection and merging. One batch shoots the photons of the next passes and one traces those passes; only the
 * first radius outlasts that, so memory does not grow.
 */
import { pixelCount } from '../../domain/tiles.js';
import type { Batch, RenderState } from '../../domain/work.js';
import { IntegratorKind, Layout, PhotonTask } from '../../runtime/layout.generated.js';
import { bidirectionalFields, STRAY_CONSEQUENCE } from '../bdpt/bdpt.js';
import { cellsPerLengthOf } from '../photon/grid.js';
import { footprintsOf, rememberedGrids, rememberPhotons, SURVEY, surveyedRadius } from '../photon/progressive.js';
import { kernelRadius, shootingUnits } from '../photon/shooting.js';
import { type JobOf, type Schedule, splattingBatch } from '../schedule.js';
import { strayLightWarnings } from '../transport.js';

/** A pass has one walk for each pixel, and a batch as many passes as fit, up to this many walks: about 60 MB. */
const MAX_WALKS = 2 ** 18;
const MAX_PASSES = 64;

const walksOf = ({ film }: JobOf<'vcm'>): number => Math.min(pixelCount(film), MAX_WALKS);

/** The disk's area shrinks as passes to the power α − 1. */
const radiusOf = (job: JobOf<'vcm'>, { memory }: RenderState, pass: number): number =>
  surveyedRadius(memory.radius) * (pass + 1) ** ((job.integrator.alpha - 1) / 2);

function shootingBatch(job: JobOf<'vcm'>, state: RenderState, maxPasses: number): Batch {
  const length = Math.min(maxPasses, MAX_PASSES, Math.floor(MAX_WALKS / walksOf(job)));
  const passes = Array.from({ length }, (_, later) => state.passes + later);
  const units = shootingUnits(passes, 0, walksOf(job), (pass) => {
    const radius = radiusOf(job, state, pass);
    return { radius, surfaceCellsPerLength: cellsPerLengthOf(radius) };
  });
  return { units, passes: 0 };
}

export const vcm: Schedule<'vcm'> = {
  hasPixelVariance: false,
  biasDecay: ({ integrator }) => 1 - integrator.alpha,
  tasks: [PhotonTask.SurveyRadius, PhotonTask.Shoot],

  pack(packing, job) {
    const { heap, unit } = packing;
    const { integrator, film } = job;
    return heap.create(Layout.Merging, {
      ...bidirectionalFields(integrator),
      kind: IntegratorKind.Vcm,
      splats: true,
      samplesPerTime: 1,
      walks: walksOf(job),
      survey: heap.create(Layout.ProgressiveMapper, {
        radius: kernelRadius(integrator.radius, unit),
        footprints: footprintsOf(film, walksOf(job)),
      }),
    });
  },

  batch(job, state, maxPasses) {
    const { radius, passes: ready } = state.memory;
    if (!radius) return SURVEY;
    if (!ready) return shootingBatch(job, state, maxPasses);
    const { units, passes } = splattingBatch(job, state, Math.min(maxPasses, ready[0]));
    const input = new Uint8Array(Uint32Array.of(state.passes).buffer);
    const shared = rememberedGrids(state, passes, Layout.MergePhoton.size, (pass) => [radiusOf(job, state, pass)]);
    return { units: units.map((unit) => ({ ...unit, input })), passes, shared };
  },

  remember: (_, { memory }, batch, deltas) => rememberPhotons(memory, batch, deltas),

  warnings: (job, state) => strayLightWarnings(job, state, STRAY_CONSEQUENCE),
};
