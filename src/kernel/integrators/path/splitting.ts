// Splitting at the first vertex. Sobol points find the light that a pixel sees directly far sooner than the light that
// comes by a bounce, so several samples can share one camera ray and its shadow ray, and take a bounce each.
import { borrowLayers, copyLayers } from '../../film/light-layers';
import { Spectrum } from '../../math/vector';
import { copyRecord, Slice } from '../../memory/arrays';
import { borrow, mark, release } from '../../memory/scratch';
import { Interaction } from '../../records/interaction';
import { CameraSample } from '../../records/ray';
import { Sampler } from '../../records/sampler';
import { moveToSample } from '../../sampling/sampler';
import { PathTracer } from './state';
import { finishPath, startPath, TracedPath } from './tracer';

/** A path's first vertex, with the path, its sampler and its sample as they were there. */
@unmanaged
export class SharedVertex extends Interaction {
  radiance: Spectrum;
  layers: Slice<Spectrum> | null;
  path: TracedPath;
  dimension: u32;
  /** False if the path ended before it could scatter. */
  scatters: bool;
}

/** Follows the sample's ray to the first vertex, and gives the sample the light that is found so far. */
export function traceToSharedVertex(settings: PathTracer, sample: CameraSample, sampler: Sampler): SharedVertex {
  const shared = borrow<SharedVertex>();
  shared.path = borrow<TracedPath>();
  shared.layers = borrowLayers();
  shared.path.begin(settings, sample, sampler);
  shared.scatters = sample.weight > 0 && startPath(shared.path, shared);
  shared.radiance = sample.radiance;
  shared.dimension = sampler.dimension;
  copyLayers(shared.layers, sample.layers);
  return shared;
}

/** Leaves the sample with the shared light, and with that of the rest of sample `index` of the stream that `key` names. */
export function traceBranch(shared: SharedVertex, key: u32, index: u32, shifts: Slice<v128> | null): void {
  const sample = shared.path.sample;
  sample.radiance = shared.radiance;
  copyLayers(sample.layers, shared.layers);
  if (!shared.scatters) return;
  const start = mark();
  const path = borrow<TracedPath>();
  copyRecord<TracedPath>(path, shared.path);
  path.sampler.dimension = shared.dimension;
  moveToSample(path.sampler, key, index, shifts);
  finishPath(path, shared, borrow<Interaction>());
  release(start);
}
