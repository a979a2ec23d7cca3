// What a vertex on a surface or in a medium does to the light, and the pdfs that follow for its neighbours.

import { evaluateBsdf, sampleBsdf, specularBounce } from '../../materials/bsdf';
import { broadcast, scale, Vec3, xOf, yOf } from '../../math/vector';
import { evaluatePhase, samplePhase } from '../../media/phase';
import { borrow, mark, release } from '../../memory/scratch';
import { BsdfSample, BsdfValue, Lobe, TransportMode } from '../../records/bsdf';
import { Measure, Vertex, VertexKind } from './vertex';

function evaluateFor(vertex: Vertex, wo: Vec3, wi: Vec3, mode: TransportMode, out: BsdfValue): void {
  if (vertex.kind === VertexKind.Surface) {
    evaluateBsdf(vertex.bsdf, wo, wi, mode, out);
  } else {
    const phase = evaluatePhase(vertex.phase, vertex.g, wo, wi);
    out.set(broadcast(phase), phase);
  }
}

function opposite(mode: TransportMode): TransportMode {
  return mode === TransportMode.Radiance ? TransportMode.Importance : TransportMode.Radiance;
}

/** The value and pdf of going on along `direction`, specular lobes aside. For an emitter, see `emittedTowards`. */
export function evaluate(vertex: Vertex, direction: Vec3, out: BsdfValue): void {
  evaluateFor(vertex, vertex.back(), direction, vertex.mode, out);
}

/** Likewise for a walk from the other end, which comes from `direction` and goes on to `previous`. */
export function evaluateReverse(vertex: Vertex, direction: Vec3, out: BsdfValue): void {
  evaluateFor(vertex, direction, vertex.back(), opposite(vertex.mode), out);
}

/** The `reversePdf` that `previous` would have if the path went on from `vertex` along `direction`. */
export function reversePdfBefore(vertex: Vertex, direction: Vec3): f32 {
  const previous = vertex.previous;
  if (!previous || previous.kind === VertexKind.Sensor) return 0;
  const start = mark();
  const reverse = borrow<BsdfValue>();
  evaluateReverse(vertex, direction, reverse);
  release(start);
  return previous.pdfFrom(vertex.edge, reverse.pdf);
}

/**
 * What stands in MIS for the pdf of a specular bounce. Such a bounce keeps η² cos θ dω, so cos θ · η on the way on
 * and cos θ / η on the way back are in the true ratio.
 */
export function comparablePdf(vertex: Vertex): f32 {
  return vertex.isSpecular() ? vertex.cosine(vertex.onward) * vertex.eta : vertex.onwardPdf;
}

/** The bounce on the side of the vertex's `lobe`. Its weight is over its chance, and both are 0 if there is none. */
export function rebounce(vertex: Vertex, wo: Vec3, mode: TransportMode, bounce: BsdfSample): void {
  const side = vertex.lobe & (Lobe.Reflection | Lobe.Transmission);
  const found = specularBounce(vertex.bsdf, wo, side, mode, bounce);
  bounce.weight = found ? scale(bounce.weight, 1 / bounce.pdf) : broadcast(0);
  if (!found) bounce.pdf = 0;
}

/** Given `onward`, sets what a walk from the other end would find here and at `previous`. */
export function updateReverse(vertex: Vertex): void {
  const start = mark();
  let comparable: f32;
  if (vertex.isSpecular()) {
    const bounce = borrow<BsdfSample>();
    rebounce(vertex, vertex.onward, opposite(vertex.mode), bounce);
    vertex.reverseWeight = bounce.weight;
    vertex.backwardPdf = bounce.pdf;
    comparable = vertex.cosine(vertex.edge.direction) / vertex.eta;
  } else {
    const reverse = borrow<BsdfValue>();
    evaluateReverse(vertex, vertex.onward, reverse);
    comparable = reverse.pdf;
    vertex.reverseWeight = comparable > 0 ? scale(reverse.value, 1 / comparable) : broadcast(0);
    vertex.backwardPdf = comparable;
  }
  const previous = changetype<Vertex>(vertex.previous);
  previous.reversePdf = previous.pdfFrom(vertex.edge, comparable);
  release(start);
}

/** Chooses the way on, from x, y and z of `u`. False if the light is absorbed. */
export function sampleOnward(vertex: Vertex, u: v128): bool {
  if (vertex.kind === VertexKind.Medium) {
    vertex.onward = samplePhase(vertex.phase, vertex.g, vertex.back(), xOf(u), yOf(u));
    vertex.onwardPdf = evaluatePhase(vertex.phase, vertex.g, vertex.back(), vertex.onward);
    vertex.weight = broadcast(1);
    return true;
  }
  const start = mark();
  const bounce = borrow<BsdfSample>();
  const found = sampleBsdf(vertex.bsdf, vertex.back(), vertex.mode, u, bounce);
  if (found) {
    vertex.onward = bounce.wi;
    vertex.onwardPdf = bounce.pdf;
    vertex.weight = bounce.weight;
    vertex.lobe = bounce.lobe;
    vertex.eta = bounce.eta;
    vertex.measure = (bounce.lobe & Lobe.Specular) !== 0 ? Measure.Discrete : Measure.SolidAngle;
  }
  release(start);
  return found;
}
