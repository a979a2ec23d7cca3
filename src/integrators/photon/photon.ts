/**
 * Photon mapping. Batches shoot until the maps are full, one more closes them, and they then serve many passes.
 * The state's memory holds the `mapTally`, and either the `maps` or the photons that each has `collected` so far.
 */
import { total } from '../../domain/total.js';
import type { Batch, RenderState } from '../../domain/work.js';
import { IntegratorKind, Layout, PhotonTask } from '../../runtime/layout.generated.js';
import { type JobOf, type Memory, type Schedule, tileUnits } from '../schedule.js';
import { NO_PHOTONS, photonTracerFields, shootingUnits, strayPhotonWarnings } from './shooting.js';
import { afterWave, emptyTally, isStarved, MAX_PARTICLES, type Tally, wantedKinds, waveEnd } from './tally.js';
import { unbalancedTrees } from './tree.js';

/** Light needs three segments to be indirect, so with fewer no photon is missed. */
const INDIRECT_DEPTH = 3;

const encode = (tally: Tally): Uint8Array => new TextEncoder().encode(JSON.stringify(tally));
const decode = (bytes: Uint8Array): Tally => JSON.parse(new TextDecoder().decode(bytes));
const collected = (map: number): string => `collected ${map}`;

/**
 * Fresh maps average their blotches away. This often, making them takes a small share of the time. The maps of a scene
 * that moves hold for one time, so there each pass has its own.
 */
function passesPerGeneration({ integrator, film }: JobOf<'photon'>, tally: Tally | undefined): number {
  const { photons, particles = photons } = integrator;
  return tally?.isMomentary ? 1 : Math.max(2, Math.ceil((2 * particles) / (film.width * film.height)));
}

/** What there is so far of the maps that the next pass needs. */
function currentMaps(job: JobOf<'photon'>, { passes, memory }: RenderState): { tally: Tally; memory: Memory } {
  const tally = memory.mapTally && decode(memory.mapTally);
  const generation = Math.floor(passes / passesPerGeneration(job, tally));
  return tally?.generation === generation
    ? { tally, memory }
    : { tally: { ...emptyTally(job.integrator, generation), isMomentary: tally?.isMomentary }, memory: {} };
}

/** A schedule neither sees whether the scene moves nor counts anything, so one unit does both for it. */
function closingBatch({ generation, maps }: Tally): Batch {
  const input = new Uint8Array(Float64Array.of(total(maps.map(({ excess }) => excess))).buffer);
  return { units: [{ index: 0, task: PhotonTask.CloseMaps, firstPass: generation, passCount: 1, input }], passes: 0 };
}

function starvationWarnings({ integrator: { maxDepth } }: JobOf<'photon'>, { memory }: RenderState): string[] {
  if (!memory.maps || (maxDepth >= 0 && maxDepth < INDIRECT_DEPTH)) return [];
  const { maps } = decode(memory.mapTally);
  if (!maps.every(isStarved)) return [];
  return [
    'gave up filling the photon maps: next to none of the particles left a photon, so indirect light may be ' +
      'missing or blotchy; check that the lights reach surfaces that are not mirrors or glass',
  ];
}

export const photon: Schedule<'photon'> = {
  hasPixelVariance: false,
  tasks: [PhotonTask.Shoot, PhotonTask.CloseMaps],
  biasDecay: () => 0,

  pack: (packing, { integrator }) =>
    packing.heap.create(Layout.PhotonMapper, {
      ...photonTracerFields(packing, integrator),
      kind: IntegratorKind.Photon,
      particles: MAX_PARTICLES,
      samplesPerTime: 1,
      fullPhotons: 64,
      neighbours: integrator.neighbours,
      finalGather: integrator.finalGather,
    }),

  batch(job, state, maxPasses) {
    const { tally, memory } = currentMaps(job, state);
    if (memory.maps) {
      const passes = Math.min(maxPasses, (tally.generation + 1) * passesPerGeneration(job, tally) - state.passes);
      return { units: tileUnits(job, state, passes), passes, shared: memory.maps };
    }
    const end = waveEnd(job.integrator, tally);
    if (end <= tally.shot) return closingBatch(tally);
    const kinds = wantedKinds(job.integrator, tally);
    return { units: shootingUnits([tally.generation], tally.shot, end, () => ({ kinds })), passes: 0 };
  },

  remember(job, state, batch, deltas) {
    if (batch.passes > 0) return state.memory;
    const { tally: before, memory } = currentMaps(job, state);
    if (batch.units[0].task === PhotonTask.CloseMaps) {
      const maps = before.maps.map(({ shot }, map) => ({ shot, photons: memory[collected(map)] ?? NO_PHOTONS }));
      const isMomentary = deltas[0].payload?.[0] === 1;
      return {
        mapTally: isMomentary ? encode({ ...before, isMomentary }) : memory.mapTally,
        maps: unbalancedTrees(maps),
      };
    }
    const { tally, taken } = afterWave(job.integrator, before, batch, deltas);
    const photons = taken.map((pieces, map) => {
      const earlier = memory[collected(map)] ?? NO_PHOTONS;
      return [collected(map), pieces.length > 0 ? Buffer.concat([earlier, ...pieces]) : earlier];
    });
    return { mapTally: encode(tally), ...Object.fromEntries(photons) };
  },

  warnings: (job, state) => [...starvationWarnings(job, state), ...strayPhotonWarnings(job, state)],
};
