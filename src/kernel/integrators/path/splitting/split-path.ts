// A path that takes several bounces at its first vertex.
import { Spectrum, scale } from '../../../math/vector';
import { copyRecord } from '../../../memory/arrays';
import { borrow, mark, release } from '../../../memory/scratch';
import { Interaction } from '../../../records/interaction';
import { CameraSample } from '../../../records/ray';
import { Sampler } from '../../../records/sampler';
import { borrowSampler, moveToSample } from '../../../sampling/sampler';
import { advance, step } from '../../../transport/step';
import { PathTracer } from '../state';
import { TracedPath } from '../tracer';

/** As `followPath`, with this many branches. Returns the radiance that the sample had before they parted. */
export function traceSplitPath(settings: PathTracer, sample: CameraSample, sampler: Sampler, branches: i32): Spectrum {
  const trunk = borrow<TracedPath>();
  const first = borrow<Interaction>();
  trunk.begin(settings, sample, sampler);
  if (!advance<TracedPath>(trunk, first)) return sample.radiance;
  trunk.sampleLights(first);
  const shared = sample.radiance;
  trunk.throughput = scale(trunk.throughput, 1 / (branches as f32));
  // Roulette is to judge each branch as it would have judged the whole.
  trunk.etaScale *= branches as f32;
  const start = mark();
  for (let index = 0; index < branches; index++) {
    const branch = borrow<TracedPath>();
    const vertex = borrow<Interaction>();
    copyRecord<TracedPath>(branch, trunk);
    branch.sampler = borrowSampler(sampler);
    // The branches of all passes take successive points of the one sequence.
    moveToSample(branch.sampler, sampler.key, sampler.index * branches + index);
    for (let from = first; step<TracedPath>(branch, from, vertex); from = vertex) branch.sampleLights(vertex);
    release(start);
  }
  return shared;
}
