// The path core. A subpath is a chain of vertices from an emitter or from the sensor; null stands for the path's end
// beyond that first vertex, and so for an empty subpath. Surfaces that light passes straight through are no vertices:
// they belong to the edge. All records live on the scratch stack.

import { max } from '../../math/scalar';
import { broadcast, dot, lengthSquared, minus, negate, Spectrum, scale, Vec3 } from '../../math/vector';
import { borrow } from '../../memory/scratch';
import { Bsdf, Lobe, TransportMode } from '../../records/bsdf';
import { Light } from '../../records/light';
import { Medium, PhaseKind } from '../../records/medium';
import { Surface } from '../../records/surface';
import { view } from '../../records/view';
import { mediumBeyond } from '../../transport/scattering';

export const enum VertexKind {
  /** A point on a light or, for a distant light, a direction. */
  Emitter,
  /** Where the camera's ray starts. */
  Sensor,
  Surface,
  Medium,
}

/** What a vertex's `onwardPdf` and `backwardPdf` are per. */
export const enum Measure {
  SolidAngle,
  /** The chance of a specular lobe. */
  Discrete,
  /** Across the beam of a distant light; for the sensor, across the ray where it ends. */
  Area,
}

/** Keeps `falloff` finite between vertices that rounding has put in one place. */
const MIN_SQUARED_LENGTH: f32 = 1e-20;

/** The straight way between two vertices. */
@unmanaged
export class Edge {
  /** The way that the walk went; in a junction, from the camera's side to the light's. */
  direction: Vec3;
  /** Through media and crossings, the same both ways. `connect` sets it; a walk folds it into `throughput` instead. */
  transmittance: Spectrum;
  /** One over the squared length; 1 if one end's measure is `Area`. */
  falloff: f32;
  crossings: i32;
  /** At the far end. */
  medium: Medium | null;
  /** Whether no walk from a light can run along it, because it would be in another medium or come from below a facet. */
  oneWay: bool;

  /** Sets `direction` and `falloff` between two points. */
  span(from: Vec3, to: Vec3): void {
    const offset = minus(to, from);
    this.falloff = 1 / max(lengthSquared(offset), MIN_SQUARED_LENGTH);
    this.direction = scale(offset, sqrt<f32>(this.falloff));
  }
}

/** Of `Surface`, a vertex that is on none has only `position`, a `normal` and `error` of zero, and an emitter's `light`. */
@unmanaged
export class Vertex extends Surface {
  /** The subpath's value over its pdf on arrival; in a medium, σs included. */
  throughput: Spectrum;
  /** The direction in which the walk goes on. */
  onward: Vec3;
  /** Value over pdf of going on that way, and of a walk from the other end going back. */
  weight: Spectrum;
  reverseWeight: Spectrum;
  /** For an emitter: radiance; a lamp's intensity, or a parallel light's irradiance, along `onward`. */
  emitted: Spectrum;
  kind: VertexKind;
  mode: TransportMode;
  /** Its place in its subpath, from 1: the s or t of the strategies that end there. */
  order: i32;
  /** Edges up to here, and their crossings if those count. */
  segments: i32;
  /** As in `Walk`. */
  scatterings: i32;
  etaScale: f32;

  /** The `Lobe` by which the walk goes on, if this is a surface. */
  lobe: i32;
  /** As in `BsdfSample`. */
  eta: f32;
  measure: Measure;
  onwardPdf: f32;
  backwardPdf: f32;

  // Pdfs of the vertex itself, for MIS: per area on a surface, per solid angle for a distant light. They leave out
  // factors that are the same from both ends (σt, the chance of a specular lobe), and transmittance and roulette.
  /** With which its own walk makes it. */
  pdf: f32;
  /** With which a walk from the other end does. It is set once the next vertex has chosen its way on. */
  reversePdf: f32;
  /** For an emitter: with which its neighbour finds it by `sampleEmitterDirectly`. */
  directPdf: f32;

  onSurface: bool;
  /** Whether it scatters other than specularly, so that an edge may be joined to it. */
  connectable: bool;
  bsdf: Bsdf;
  phase: PhaseKind;
  g: f32;
  /** For the sensor: how far its ray goes. */
  tMax: f32;

  /** From `previous`; unset if there is none. */
  edge: Edge;
  previous: Vertex | null;
  next: Vertex | null;
  /** From the camera: the emitters that the onward ray met, each with its `edge`, and chained by their own `found`. */
  found: Vertex | null;

  /** Back along `edge`. */
  back(): Vec3 {
    return negate(this.edge.direction);
  }

  cosine(direction: Vec3): f32 {
    return this.onSurface ? abs<f32>(dot(this.normal, direction)) : 1;
  }

  /** Converts a neighbour's pdf of sending a walk along `edge` to a pdf of this vertex. */
  pdfFrom(edge: Edge, pdf: f32): f32 {
    return pdf * edge.falloff * this.cosine(edge.direction);
  }

  isSpecular(): bool {
    return this.measure === Measure.Discrete;
  }

  /** For an emitter: whether its light has any of these `LightTrait`s. */
  has(traits: i32): bool {
    return (changetype<Light>(this.light).traits & traits) !== 0;
  }

  isDistant(): bool {
    return this.kind === VertexKind.Emitter && this.measure === Measure.Area;
  }

  /** Whether `direction` leads into a surface that lets nothing through. */
  isBlockedTowards(direction: Vec3): bool {
    if (this.kind !== VertexKind.Surface || (this.bsdf.lobes & Lobe.Transmission) !== 0) return false;
    return dot(this.normal, direction) * dot(this.normal, this.edge.direction) > 0;
  }

  /** Of a ray that leaves along `direction`. Not for an emitter. */
  mediumTowards(direction: Vec3): Medium | null {
    if (this.kind === VertexKind.Sensor) return view.camera.medium;
    return this.kind === VertexKind.Surface ? mediumBeyond(this, direction, this.edge.medium) : this.edge.medium;
  }

  placeOffSurface(position: Vec3): void {
    this.position = position;
    this.normal = broadcast(0);
    this.error = 0;
    this.onSurface = false;
  }
}

/** The first vertex of a subpath, not yet placed. */
export function borrowEndpoint(kind: VertexKind): Vertex {
  const vertex = borrow<Vertex>();
  vertex.kind = kind;
  vertex.mode = kind === VertexKind.Sensor ? TransportMode.Radiance : TransportMode.Importance;
  vertex.order = 1;
  vertex.segments = 0;
  vertex.scatterings = 0;
  vertex.etaScale = 1;
  vertex.measure = kind === VertexKind.Sensor ? Measure.Area : Measure.SolidAngle;
  vertex.connectable = true;
  vertex.previous = null;
  vertex.next = null;
  vertex.found = null;
  return vertex;
}

/** Vertex `order` of the subpath that starts at `first`; null if it is shorter, or for 0. */
export function vertexAt(first: Vertex | null, order: i32): Vertex | null {
  let vertex = order > 0 ? first : null;
  while (vertex !== null && vertex.order < order) vertex = vertex.next;
  return vertex;
}
