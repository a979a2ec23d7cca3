// One whole path, from the camera (vertex 0) to a light, with the true pdfs of making it from either end. MIS can
// do with any pdfs that all strategies agree on; an acceptance ratio cannot.
//
// Values and pdfs are in the measure of a walk from the camera: pixels of film, then a solid angle at each
// vertex, and a length for each vertex in a medium. That keeps them near 1, and at a specular vertex the same delta
// function is a factor of all of them. Surfaces that light passes straight through are part of an edge.
import { dot, negate, Spectrum, Vec3 } from '../../../math/vector';
import { copyRecord, Records } from '../../../memory/arrays';
import { borrow, borrowRecords } from '../../../memory/scratch';
import { Medium, PhaseKind } from '../../../records/medium';
import { Surface } from '../../../records/surface';
import { leavingPoint } from '../../../shapes/spawn';
import { mediumBeyond } from '../../../transport/scattering';
import { metropolis } from '../contract';

export const enum Place {
  Camera,
  OnSurface,
  InMedium,
  /** A point light or a spot. */
  Lamp,
  /** All the distant lights that a ray can meet, together. */
  Sky,
  /** A parallel light. */
  Beam,
}

/** A vertex, and the edge that leads to it from the camera's side. Off a surface, only `position` and `light` are set. */
@unmanaged
export class ChainVertex extends Surface {
  /** Of the edge, away from the camera. */
  direction: Vec3;
  /** What the edge lets through. */
  passed: Spectrum;
  /** The BSDF times the cosine, σs times the phase function, or what a light sends back along the edge. */
  value: Spectrum;
  place: Place;

  length: f32;
  crossings: i32;
  /** Where the edge starts, and where it ends. */
  firstMedium: Medium | null;
  medium: Medium | null;
  /** That a walk along the edge ends at this vertex, and that one the other way ends at the vertex before. */
  reachPdf: f32;
  returnPdf: f32;
  /** The camera's measure for each unit of area or volume here; 1 at a light that has neither. */
  spread: f32;

  /** That a walk from the camera leaves along the next edge, and that one from the light leaves along this one. */
  onwardPdf: f32;
  backwardPdf: f32;
  /** At a specular vertex, the solid angle onward for each unit of solid angle backward; elsewhere 1. */
  jacobian: f32;
  /** The index of refraction onward over that backward. */
  eta: f32;
  /** Of a glossy surface; 1 if it has a diffuse lobe. */
  roughness: f32;
  phase: PhaseKind;
  g: f32;
  specular: bool;
  transmits: bool;
  /** Whether a manifold's constraint describes it: see manifold/constraint.ts. */
  regular: bool;
  /** Whether a ray has been along the edge, and counted its crossings. */
  traced: bool;

  isDistant(): bool {
    return this.place >= Place.Sky;
  }

  isHittable(): bool {
    return this.place === Place.OnSurface || this.place === Place.Sky;
  }

  /** How much of a unit of its area a direction sees. */
  cosineTo(direction: Vec3): f32 {
    return this.place === Place.OnSurface ? abs<f32>(dot(direction, this.normal)) : 1;
  }

  pointTowards(direction: Vec3): Vec3 {
    return this.place === Place.OnSurface ? leavingPoint(this, direction) : this.position;
  }

  mediumTowards(direction: Vec3, current: Medium | null): Medium | null {
    return this.place === Place.OnSurface ? mediumBeyond(this, direction, current) : current;
  }
}

@unmanaged
export class ChainPath {
  /** Its value is `color` times `magnitude`, which a long path would overflow a float with. */
  color: Spectrum;
  magnitude: f64;
  colorWorth: f32;
  filmX: f32;
  filmY: f32;
  lensU: f32;
  lensV: f32;
  /** The places on the film that see the first vertex, of which a link to the camera chooses one. */
  filmPlaces: f32;
  /** That a walk from the lights starts at the last vertex. */
  startPdf: f32;
  /** Edges, and so the index of the light. */
  segments: i32;
  vertices: Records<ChainVertex>;

  at(index: i32): ChainVertex {
    return this.vertices.at(index);
  }

  worth(): f64 {
    return this.magnitude * (this.colorWorth as f64);
  }

  /** The vertex that holds the edge from `index` to `index + step`, where `step` is 1 or −1. */
  edgeFrom(index: i32, step: i32): ChainVertex {
    return this.at(step > 0 ? index + 1 : index);
  }

  directionFrom(index: i32, step: i32): Vec3 {
    return step > 0 ? this.at(index + 1).direction : negate(this.at(index).direction);
  }

  /** The first vertex beyond `index` that is not specular. Neither end is. */
  endOfChain(index: i32, step: i32): i32 {
    let end = index + step;
    while (this.at(end).specular) end += step;
    return end;
  }

  /** The camera's measure at a vertex, turned into that of a walk from the light: a solid angle at the next vertex. */
  reversal(index: i32): f64 {
    const vertex = this.at(index);
    const next = this.at(index + 1);
    const distance: f64 = next.isDistant() ? 1 : (next.length as f64);
    return (vertex.cosineTo(next.direction) as f64) / (distance * distance * (vertex.spread as f64));
  }

  /** Takes the source's film and lens, its vertices up to `last`, and those from `next` on, which move by `shift`. */
  splice(source: ChainPath, last: i32, next: i32, shift: i32): void {
    const vertices = this.vertices;
    copyRecord<ChainPath>(this, source);
    this.vertices = vertices;
    this.segments += shift;
    for (let index = 0; index <= last; index++) copyRecord<ChainVertex>(this.at(index), source.at(index));
    for (let index = next; index <= source.segments; index++)
      copyRecord<ChainVertex>(this.at(index + shift), source.at(index));
  }

  copy(source: ChainPath): void {
    this.splice(source, source.segments, source.segments + 1, 0);
  }
}

export function borrowChainPath(): ChainPath {
  const path = borrow<ChainPath>();
  path.vertices = borrowRecords<ChainVertex>(metropolis().longest + 1);
  const camera = path.at(0);
  camera.place = Place.Camera;
  camera.specular = false;
  return path;
}
