// Where whole paths go.
import { clampSample } from '../../film/clamp';
import { borrowSplatSample, contribute, splatSample } from '../../film/contribute';
import { splatFilm, splatPixel } from '../../film/splat';
import { Spectrum, scale } from '../../math/vector';
import { copyRecord, Records } from '../../memory/arrays';
import { borrow } from '../../memory/scratch';
import { CameraSample } from '../../records/ray';
import { task } from '../../records/task';
import { view } from '../../records/view';
import { Connection } from './connection';
import { misWeight } from './mis';
import { reportPath } from './report';
import { Bidirectional } from './settings';

@unmanaged
export class PathSink {
  settings: Bidirectional;
  /** The camera's ray. It takes the light of all paths with t above 1. */
  sample: CameraSample;
  /** The paths with t = 1 are appended to these, or splatted at once if this is null. */
  held: Records<CameraSample> | null;
  heldCount: i32;
}

export function borrowFilmSink(sample: CameraSample, settings: Bidirectional): PathSink {
  const sink = borrow<PathSink>();
  sink.settings = settings;
  sink.sample = sample;
  sink.held = null;
  return sink;
}

/** The layers are ordered by the number of edges, and then by s. */
function addToLayer(sample: CameraSample, connection: Connection, value: Spectrum): void {
  const edges = connection.s + connection.t - 1;
  const layer = (edges * (edges + 1)) / 2 + connection.s;
  if (connection.t === 1) {
    splatFilm(connection.filmX, connection.filmY, value, layer);
    return;
  }
  const weighted = scale(clampSample(value), sample.filterWeight);
  splatPixel(sample.pixelX - view.windowX, sample.pixelY - view.windowY, weighted, layer);
}

/** Weighs a path by MIS and adds its light. `lobe` is the one that `contribute` takes. */
export function deliver(sink: PathSink, connection: Connection, lobe: i32): void {
  connection.weight = misWeight(connection, sink.settings);
  if (connection.weight === 0) return;
  const value = scale(connection.value, connection.weight);
  const sample = connection.t > 1 ? sink.sample : borrowSplatSample(connection.filmX, connection.filmY);
  contribute(sample, value, connection.light.source, lobe);
  if (connection.t === 1) {
    const held = sink.held;
    if (held) copyRecord<CameraSample>(held.at(sink.heldCount++), sample);
    else splatSample(sample);
  }
  if (connection.s + connection.t - 1 <= sink.settings.layeredEdges) addToLayer(sink.sample, connection, value);
  if (task.logging) reportPath(connection, sample);
}
