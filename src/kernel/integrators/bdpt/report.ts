// Whole paths for the host to read: each is a `ReportedPath` and then its s + t vertices.
import { negate, Spectrum, Vec3 } from '../../math/vector';
import { CameraSample } from '../../records/ray';
import { Channel, emit } from '../../work/output';
import { Junction } from './junction';
import { Vertex, VertexKind } from './vertex';

@unmanaged
export class ReportedPath {
  /** Before `weight`. */
  value: Spectrum;
  weight: f32;
  s: i32;
  t: i32;
  filmX: f32;
  filmY: f32;
}

@unmanaged
export class ReportedVertex {
  /** For a distant light, the direction towards it. */
  position: Vec3;
  /** Its place in the path, counted from the camera. */
  place: i32;
  kind: i32;
  /** −1 unless it scatters on a surface. */
  shapeIndex: i32;
  distant: i32;
  specular: i32;
}

function reportVertex(vertex: Vertex, place: i32, specular: bool): void {
  const record = emit<ReportedVertex>(Channel.Payload);
  record.position = vertex.isDistant() ? negate(vertex.onward) : vertex.position;
  record.place = place;
  record.kind = vertex.kind;
  record.shapeIndex = vertex.kind === VertexKind.Surface ? vertex.part.shapeIndex : -1;
  record.distant = vertex.isDistant() ? 1 : 0;
  record.specular = specular ? 1 : 0;
}

function reportSubpath(end: Vertex, junction: Junction): void {
  const fromCamera = end === junction.camera;
  let vertex: Vertex | null = end;
  while (vertex) {
    // An end is joined by its smooth lobes, however its own walk went on; but a hit is that walk's.
    const specular = vertex.isSpecular() && (vertex !== end || junction.s === 0);
    reportVertex(vertex, fromCamera ? vertex.order - 1 : junction.s + junction.t - vertex.order, specular);
    vertex = vertex.previous;
  }
}

export function reportPath(junction: Junction, sample: CameraSample): void {
  const path = emit<ReportedPath>(Channel.Payload);
  path.value = junction.value;
  path.weight = junction.weight;
  path.s = junction.s;
  path.t = junction.t;
  path.filmX = junction.t === 1 ? junction.filmX : sample.filmX;
  path.filmY = junction.t === 1 ? junction.filmY : sample.filmY;
  reportSubpath(junction.camera, junction);
  reportSubpath(junction.light, junction);
}
