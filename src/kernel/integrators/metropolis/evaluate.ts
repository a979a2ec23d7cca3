// From a point of primary sample space to the light that it gives the film, scaled for one sample for each pixel.

import { generateRay } from '../../cameras/camera';
import { clearSample } from '../../film/contribute';
import { scale, wOf, xOf, yOf, zOf } from '../../math/vector';
import { borrow, mark, release } from '../../memory/scratch';
import { CameraSample } from '../../records/ray';
import { view } from '../../records/view';
import { draw } from '../../sampling/sampler';
import { PathStreams, sampleAllStrategies, sampleStrategy } from '../bdpt/bidirectional';
import { borrowListSink, PathSink } from '../bdpt/sink';
import { windowPixels } from '../particles/numbering';
import { tracePath } from '../path/path';
import { ChainKind, metropolis } from './contract';
import { Contributions } from './contributions';
import { domainArea, filmXAt, filmYAt } from './film-domain';
import { chooseCameraSegments, chooseLength, lengthChance } from './length';
import { freshPath } from './path-space/fresh';
import { borrowChainPath } from './path-space/path';
import { PrimarySample } from './primary-sample';

/** A sink for a ray anywhere on the film. */
function borrowAimedSink(sample: PrimarySample): PathSink {
  const ray = borrow<CameraSample>();
  const u = draw(sample.camera);
  ray.filmX = filmXAt(xOf(u));
  ray.filmY = filmYAt(yOf(u));
  ray.weight = generateRay(view.camera, ray.filmX, ray.filmY, zOf(u), wOf(u), ray);
  return borrowListSink(ray, metropolis().allStrategies);
}

function borrowStreams(sample: PrimarySample): PathStreams {
  const streams = borrow<PathStreams>();
  streams.camera = sample.camera;
  streams.light = sample.light;
  streams.junctions = sample.connection;
  return streams;
}

function collect(sink: PathSink, weight: f32, found: Contributions): void {
  const ray = sink.sample;
  found.add(ray.filmX, ray.filmY, scale(sink.radiance, (weight * ray.weight * domainArea()) / (windowPixels() as f32)));
  for (let index = 0; index < sink.entryCount; index++) {
    const entry = sink.entries.at(index);
    found.add(entry.filmX, entry.filmY, scale(entry.value, weight));
  }
}

function traceWhole(sample: PrimarySample, found: Contributions): void {
  const settings = metropolis();
  const sink = borrowAimedSink(sample);
  if (settings.chainKind !== ChainKind.Unidirectional) {
    sampleAllStrategies(borrowStreams(sample), settings.allStrategies, sink);
  } else if (sink.sample.weight > 0) {
    clearSample(sink.sample);
    tracePath(settings.indirect, sink.sample, sample.camera);
    sink.radiance = sink.sample.radiance;
  }
  collect(sink, 1, found);
}

/**
 * Multiplexed Metropolis light transport (Hachisuka et al. 2014): the numbers also choose the strategy. Here they
 * choose the length too, so that the share of each length converges rather than staying what start-up made it.
 */
function traceOneStrategy(sample: PrimarySample, found: Contributions): void {
  const u = draw(sample.connection);
  const segments = chooseLength(xOf(u));
  const fromCamera = chooseCameraSegments(segments, yOf(u));
  const sink = borrowAimedSink(sample);
  sampleStrategy(segments - fromCamera, fromCamera + 1, borrowStreams(sample), metropolis().oneStrategy, sink);
  collect(sink, (((segments + 1) as f64) / lengthChance(segments)) as f32, found);
}

function traceFreshPath(sample: PrimarySample, found: Contributions): void {
  const path = borrowChainPath();
  const weight = freshPath(path, draw(sample.connection), sample.camera, sample.light);
  if (weight > 0) found.add(path.filmX, path.filmY, scale(path.color, (weight / (windowPixels() as f64)) as f32));
}

/** A sample of all paths, whatever the kind of chain. Its mean worth is the picture's. */
export function evaluateWhole(sample: PrimarySample, found: Contributions): void {
  const start = mark();
  found.clear();
  traceWhole(sample, found);
  release(start);
}

export function takesWholeSamples(): bool {
  const kind = metropolis().chainKind;
  return kind === ChainKind.Unidirectional || kind === ChainKind.Bidirectional;
}

/** A sample of the kind that the chains start from. */
export function evaluateSample(sample: PrimarySample, found: Contributions): void {
  const start = mark();
  found.clear();
  if (takesWholeSamples()) traceWhole(sample, found);
  else if (metropolis().chainKind === ChainKind.Multiplexed) traceOneStrategy(sample, found);
  else traceFreshPath(sample, found);
  release(start);
}
