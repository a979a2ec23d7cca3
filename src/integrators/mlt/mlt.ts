import { InputError } from '../../domain/errors.js';
import { type IntegratorOf, integrator } from '../../domain/scene/integrator.js';
import { entriesOf } from '../../domain/scene/table.js';
import { usesSubsurface } from '../../domain/scene/uses-subsurface.js';
import { pixelCount } from '../../domain/tiles.js';
import type { RenderState } from '../../domain/work.js';
import { Mutation } from '../../runtime/layout.generated.js';
import type { Packing } from '../../runtime/packing.js';
import { packChains } from '../metropolis/pack.js';
import { MAX_STORED_SEGMENTS, planChains } from '../metropolis/plan.js';
import { chainSchedule } from '../metropolis/schedule.js';
import { totalsOf } from '../metropolis/totals.js';
import type { JobOf, Schedule } from '../schedule.js';
import { depthLimit } from '../transport.js';

type MutationName = IntegratorOf<'mlt'>['mutations'][number];

const KINDS: Record<MutationName, number> = {
  bidirectional: Mutation.Bidirectional,
  independent: Mutation.Independent,
  'lens-subpath': Mutation.LensSubpath,
  lens: Mutation.Lens,
  caustic: Mutation.Caustic,
  'multi-chain': Mutation.MultiChain,
  manifold: Mutation.Manifold,
};

/** The `stepFactor` at which a manifold perturbation takes steps as large as the other perturbations do. */
const NEUTRAL_STEP_FACTOR = 50;
/** Longer paths matter once the chains spend this share of their steps on the longest that they can hold. */
const NOTICEABLE_SHARE = 1e-4;
/** This many restarts for each chain and pass go without a warning. */
const TOLERATED_RESTARTS = 0.02;
/** Steps this much larger are all but never accepted, so a larger scale would change nothing. */
const MAX_MANIFOLD_SCALE = 1000;

function mutationBits({ warn }: Packing, names: readonly MutationName[]): number {
  const field = 'integrator.mutations';
  if (names.length === 0) throw new InputError({ field, message: `needs one of ${Object.keys(KINDS).join(', ')}` });
  if (!names.includes('bidirectional') && !names.includes('independent')) {
    const message = 'cannot reach every path, so the picture will not converge; add bidirectional or independent';
    warn({ field, message });
  }
  return names.reduce((bits, name) => bits | (1 << KINDS[name]), 0);
}

/** Its mutations move vertices, and the pdf of a step below the surface between two given points has no formula. */
function refuseSubsurface({ loaded }: Packing): void {
  if (!usesSubsurface(loaded.scene)) return;
  const others = Object.entries(entriesOf(integrator)).filter(
    ([name, entry]) => name !== 'mlt' && 'physical' in entry && entry.physical,
  );
  throw new InputError({
    file: loaded.file,
    field: 'integrator.type',
    message: `mlt cannot render subsurface scattering; use one of ${others.map(([name]) => name).join(', ')}`,
  });
}

function warnings(job: JobOf<'mlt'>, state: RenderState): string[] {
  const { longestPathVisits = 0, chainRestarts = 0 } = state.counters;
  const { maxDepth, minDepth } = job.integrator;
  const [, , steps] = totalsOf(job, state.memory);
  const isCut = depthLimit(maxDepth) > MAX_STORED_SEGMENTS;
  const checks: [boolean, string][] = [
    [
      isCut && (minDepth > MAX_STORED_SEGMENTS || longestPathVisits > NOTICEABLE_SHARE * steps),
      `mlt follows paths of up to ${MAX_STORED_SEGMENTS} segments, and shows the light of longer ones in the wrong places`,
    ],
    [
      chainRestarts > TOLERATED_RESTARTS * state.passes * planChains(job).chains,
      'mlt often cannot find its paths again, as where two surfaces coincide, so the picture may not converge',
    ],
  ];
  const found = checks.filter(([applies]) => applies).map(([, message]) => `${message}; pssmlt has no such limit`);
  return [...chainSchedule.warnings(job, state), ...found];
}

export const mlt: Schedule<'mlt'> = {
  ...chainSchedule,
  warnings,
  pack(packing, job) {
    refuseSubsurface(packing);
    const { mutations, smallestJump, coveredArea, stepFactor } = job.integrator;
    return packChains(packing, job, {
      mutations: mutationBits(packing, mutations),
      minJump: smallestJump,
      maxJump: Math.max(smallestJump, Math.sqrt((coveredArea * pixelCount(job.film)) / Math.PI)),
      manifoldScale: Math.min(NEUTRAL_STEP_FACTOR / stepFactor, MAX_MANIFOLD_SCALE),
    });
  },
};
