// Whole paths for `samplePaths` to read. Each is a `ReportedPath` followed by its s + t vertices.

import { negate, Spectrum, Vec3 } from '../../math/vector';
import { CameraSample } from '../../records/ray';
import { Arrival } from '../../records/walk';
import { Channel, emit } from '../../work/output';
import { Connection } from './connection';
import { Vertex } from './vertex';

@unmanaged
export class ReportedPath {
  /** These four are the `Connection`'s. */
  value: Spectrum;
  weight: f32;
  s: i32;
  t: i32;
  filmX: f32;
  filmY: f32;
}

@unmanaged
export class ReportedVertex {
  /** For a distant light, this is the direction towards it. */
  position: Vec3;
  /** Its place in the path, counted from the camera. */
  place: i32;
  kind: Arrival;
  /** It is −1 unless the vertex scatters on a surface. */
  shapeIndex: i32;
  distant: i32;
  specular: i32;
}

function reportSubpath(end: Vertex, connection: Connection): void {
  let vertex: Vertex | null = end;
  while (vertex) {
    const record = emit<ReportedVertex>(Channel.Payload);
    record.position = vertex.distant ? negate(vertex.wo) : vertex.position;
    record.place = end === connection.camera ? vertex.order - 1 : connection.s + connection.t - vertex.order;
    record.kind = vertex.kind;
    record.shapeIndex = vertex.kind === Arrival.AtSurface ? vertex.part.shapeIndex : -1;
    record.distant = vertex.distant ? 1 : 0;
    // A connection uses the rough lobes at its ends, however their own walks went on.
    record.specular = vertex.isSpecular() && (vertex !== end || connection.s === 0) ? 1 : 0;
    vertex = vertex.previous;
  }
}

/** `sample` is the one that took the path's light. */
export function reportPath(connection: Connection, sample: CameraSample): void {
  const path = emit<ReportedPath>(Channel.Payload);
  path.value = connection.value;
  path.weight = connection.weight;
  path.s = connection.s;
  path.t = connection.t;
  path.filmX = sample.filmX;
  path.filmY = sample.filmY;
  reportSubpath(connection.camera, connection);
  reportSubpath(connection.light, connection);
}
