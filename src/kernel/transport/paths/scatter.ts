// What a vertex on a surface or in a medium does to the light, and the densities that follow for its neighbours.
import { evaluateBsdf, sampleBsdf, specularBounce } from '../../bsdfs/bsdf';
import { BsdfSample, BsdfValue, Carried, Lobe } from '../../bsdfs/contract';
import { setValue } from '../../bsdfs/scattering';
import { scale, splat, Vec3, xOf, yOf } from '../../math/vector';
import { evaluatePhase, samplePhase } from '../../media/phase';
import { borrow, mark, release } from '../../memory/scratch';
import { Measure, Vertex, VertexKind } from './vertex';

function evaluateFor(vertex: Vertex, wo: Vec3, wi: Vec3, carried: Carried, out: BsdfValue): void {
  if (vertex.kind === VertexKind.Surface) {
    evaluateBsdf(vertex.bsdf, wo, wi, carried, out);
  } else {
    const phase = evaluatePhase(vertex.phase, vertex.g, wo, wi);
    setValue(out, splat(phase), phase);
  }
}

function opposite(carried: Carried): Carried {
  return carried === Carried.Radiance ? Carried.Importance : Carried.Radiance;
}

/** The value and density of going on along `direction`, specular lobes aside. For an emitter, see `emittedTowards`. */
export function evaluate(vertex: Vertex, direction: Vec3, out: BsdfValue): void {
  evaluateFor(vertex, vertex.back(), direction, vertex.carried, out);
}

/** Likewise for a walk from the other end, which comes from `direction` and goes on to `previous`. */
export function evaluateReverse(vertex: Vertex, direction: Vec3, out: BsdfValue): void {
  evaluateFor(vertex, direction, vertex.back(), opposite(vertex.carried), out);
}

/** The `reverseDensity` that `previous` would have if the path went on from `vertex` along `direction`. */
export function reverseDensityBefore(vertex: Vertex, direction: Vec3): f32 {
  const previous = vertex.previous;
  if (!previous || previous.kind === VertexKind.Sensor) return 0;
  const start = mark();
  const reverse = borrow<BsdfValue>();
  evaluateReverse(vertex, direction, reverse);
  release(start);
  return previous.densityFrom(vertex.edge, reverse.density);
}

/**
 * What stands in MIS for the density of a specular bounce. Such a bounce keeps η² cos θ dω, so cos θ · η on the way on
 * and cos θ / η on the way back are in the true ratio.
 */
export function comparableDensity(vertex: Vertex): f32 {
  return vertex.isSpecular() ? vertex.cosine(vertex.onward) * vertex.eta : vertex.onwardDensity;
}

/** The bounce on the side of the vertex's `lobe`. Its weight is over its chance, and both are 0 if there is none. */
export function rebounce(vertex: Vertex, wo: Vec3, carried: Carried, bounce: BsdfSample): void {
  const side = vertex.lobe & (Lobe.Reflection | Lobe.Transmission);
  const found = specularBounce(vertex.bsdf, wo, side, carried, bounce);
  bounce.weight = found ? scale(bounce.weight, 1 / bounce.density) : splat(0);
  if (!found) bounce.density = 0;
}

/** Given `onward`, sets what a walk from the other end would find here and at `previous`. */
export function updateReverse(vertex: Vertex): void {
  const start = mark();
  let comparable: f32;
  if (vertex.isSpecular()) {
    const bounce = borrow<BsdfSample>();
    rebounce(vertex, vertex.onward, opposite(vertex.carried), bounce);
    vertex.reverseWeight = bounce.weight;
    vertex.backwardDensity = bounce.density;
    comparable = vertex.cosine(vertex.edge.direction) / vertex.eta;
  } else {
    const reverse = borrow<BsdfValue>();
    evaluateReverse(vertex, vertex.onward, reverse);
    comparable = reverse.density;
    vertex.reverseWeight = comparable > 0 ? scale(reverse.value, 1 / comparable) : splat(0);
    vertex.backwardDensity = comparable;
  }
  const previous = changetype<Vertex>(vertex.previous);
  previous.reverseDensity = previous.densityFrom(vertex.edge, comparable);
  release(start);
}

/** Chooses the way on, from x, y and z of `u`. False if the light is absorbed. */
export function sampleOnward(vertex: Vertex, u: v128): bool {
  if (vertex.kind === VertexKind.Medium) {
    vertex.onward = samplePhase(vertex.phase, vertex.g, vertex.back(), xOf(u), yOf(u));
    vertex.onwardDensity = evaluatePhase(vertex.phase, vertex.g, vertex.back(), vertex.onward);
    vertex.weight = splat(1);
    return true;
  }
  const start = mark();
  const bounce = borrow<BsdfSample>();
  const found = sampleBsdf(vertex.bsdf, vertex.back(), vertex.carried, u, bounce);
  if (found) {
    vertex.onward = bounce.wi;
    vertex.onwardDensity = bounce.density;
    vertex.weight = bounce.weight;
    vertex.lobe = bounce.lobe;
    vertex.eta = bounce.eta;
    vertex.measure = (bounce.lobe & Lobe.Specular) !== 0 ? Measure.Discrete : Measure.SolidAngle;
  }
  release(start);
  return found;
}
