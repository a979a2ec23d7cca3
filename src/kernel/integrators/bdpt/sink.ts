// Where whole paths go.
import { clampSample } from '../../film/clamp';
import { splatFilm, splatPixel } from '../../film/splat';
import { broadcast, plus, Spectrum, scale } from '../../math/vector';
import { Records } from '../../memory/arrays';
import { borrow, borrowRecords } from '../../memory/scratch';
import { CameraSample } from '../../records/ray';
import { task } from '../../records/task';
import { view } from '../../records/view';
import { Junction } from './junction';
import { reportPath } from './report';
import { Bidirectional } from './settings';

export const enum SinkKind {
  /** Paths with t = 1 are splatted at once. */
  Film,
  /** They are kept in `entries`. */
  List,
}

/** Light at one place on the film. */
@unmanaged
export class FilmEntry {
  value: Spectrum;
  filmX: f32;
  filmY: f32;
}

@unmanaged
export class PathSink {
  /** The weighted sum of the paths with t above 1, which are all seen where `sample` is. */
  radiance: Spectrum;
  kind: SinkKind;
  sample: CameraSample;
  layeredEdges: i32;
  entries: Records<FilmEntry>;
  entryCount: i32;
}

function borrowSink(kind: SinkKind, sample: CameraSample, layeredEdges: i32): PathSink {
  const sink = borrow<PathSink>();
  sink.radiance = broadcast(0);
  sink.kind = kind;
  sink.sample = sample;
  sink.layeredEdges = layeredEdges;
  sink.entryCount = 0;
  return sink;
}

export function borrowFilmSink(sample: CameraSample, settings: Bidirectional): PathSink {
  return borrowSink(SinkKind.Film, sample, settings.layeredEdges);
}

/** With room for one sample's paths, so `maxLightVertices` must be a real limit. */
export function borrowListSink(sample: CameraSample, settings: Bidirectional): PathSink {
  const sink = borrowSink(SinkKind.List, sample, 0);
  sink.entries = borrowRecords<FilmEntry>(settings.maxLightVertices);
  return sink;
}

/** Layers go by the number of edges, and then by s. */
function addToLayer(sample: CameraSample, junction: Junction, value: Spectrum): void {
  const edges = junction.s + junction.t - 1;
  const layer = (edges * (edges + 1)) / 2 + junction.s;
  if (junction.t === 1) {
    splatFilm(junction.filmX, junction.filmY, value, layer);
    return;
  }
  const weighted = scale(clampSample(value), sample.filterWeight);
  splatPixel(sample.pixelX - view.windowX, sample.pixelY - view.windowY, weighted, layer);
}

export function receive(sink: PathSink, junction: Junction): void {
  if (junction.weight === 0) return;
  const value = scale(junction.value, junction.weight);
  if (junction.t > 1) {
    sink.radiance = plus(sink.radiance, value);
  } else if (sink.kind === SinkKind.Film) {
    splatFilm(junction.filmX, junction.filmY, value, 0);
  } else {
    const entry = sink.entries.at(sink.entryCount++);
    entry.value = value;
    entry.filmX = junction.filmX;
    entry.filmY = junction.filmY;
  }
  if (junction.s + junction.t - 1 <= sink.layeredEdges) addToLayer(sink.sample, junction, value);
  if (task.logging) reportPath(junction, sink.sample);
}
