// Recomputing what vertices cache: for a path that was changed by hand, and as a check.

import {
  broadcast,
  isBlack,
  lengthSquared,
  maxComponent,
  minus,
  negate,
  plusScaled,
  Spectrum,
  scale,
} from '../../math/vector';
import { copyRecord } from '../../memory/arrays';
import { borrow, mark, release } from '../../memory/scratch';
import { BsdfSample, BsdfValue } from '../../records/bsdf';
import { leavingPoint } from '../../shapes/spawn';
import { ShadowRay, visibility } from '../../transport/visibility';
import { aimEmitter, emittedTowards, targetFrom } from './emitters';
import { updateArrival } from './extend';
import { evaluate, rebounce, updateReverse } from './scatter';
import { Bidirectional } from './settings';
import { Edge, Vertex, VertexKind } from './vertex';

function updateWeight(vertex: Vertex): void {
  if (vertex.kind === VertexKind.Sensor) return;
  if (vertex.isSpecular()) {
    const bounce = borrow<BsdfSample>();
    rebounce(vertex, vertex.back(), vertex.mode, bounce);
    vertex.weight = bounce.weight;
    vertex.onwardPdf = bounce.pdf;
    if (bounce.pdf > 0) vertex.eta = bounce.eta;
    return;
  }
  const scattering = borrow<BsdfValue>();
  if (vertex.kind === VertexKind.Emitter) {
    aimEmitter(vertex, vertex.onward);
    scattering.value = emittedTowards(vertex, vertex.onward);
  } else {
    evaluate(vertex, vertex.onward, scattering);
    vertex.onwardPdf = scattering.pdf;
  }
  vertex.weight = vertex.onwardPdf > 0 ? scale(scattering.value, 1 / vertex.onwardPdf) : broadcast(0);
}

/**
 * Recomputes the weights and pdfs of a vertex both ways, and those that it gives its neighbours, from its `edge`,
 * `onward`, `measure` and `lobe`, and the place of `next`. It leaves `throughput`. False if no light goes that way.
 */
export function update(vertex: Vertex, settings: Bidirectional): bool {
  const start = mark();
  updateWeight(vertex);
  if (vertex.previous) updateReverse(vertex);
  const next = vertex.next;
  if (next) {
    next.edge.direction = vertex.onward;
    updateArrival(vertex, next, settings);
  }
  release(start);
  return !isBlack(vertex.weight);
}

/** Bit flags: what `verify` found wrong. */
export const enum PathFault {
  /** The vertices do not point at one another, or are misnumbered. */
  Links = 1,
  /** The next vertex is not in the onward direction, or a specular bounce does not go that way. */
  Direction = 2,
  Blocked = 4,
  Weight = 8,
  Pdf = 16,
}

const TOLERANCE: f32 = 0.01;
/** How far rounding, and a ray's start off its surface, may move a vertex aside. */
export const POSITION_TOLERANCE: f32 = 1e-3;

export function differ(a: Spectrum, b: Spectrum): bool {
  return !(maxComponent(f32x4.abs(minus(a, b))) <= TOLERANCE * maxComponent(f32x4.abs(a)));
}

export function differs(a: f32, b: f32): bool {
  return differ(broadcast(a), broadcast(b));
}

function borrowCopy(vertex: Vertex): Vertex {
  const copy = borrow<Vertex>();
  copyRecord<Vertex>(copy, vertex);
  return copy;
}

function cacheFaults(vertex: Vertex, next: Vertex, settings: Bidirectional): i32 {
  const previous = vertex.previous;
  const fresh = borrowCopy(vertex);
  const after = borrowCopy(next);
  after.edge = borrow<Edge>();
  fresh.next = after;
  if (previous) fresh.previous = borrowCopy(previous);
  update(fresh, settings);
  let weights = differ(vertex.weight, fresh.weight);
  let pdfs = differs(vertex.onwardPdf, fresh.onwardPdf) || differs(next.pdf, after.pdf);
  if (previous) {
    weights = weights || differ(vertex.reverseWeight, fresh.reverseWeight);
    pdfs = pdfs || differs(vertex.backwardPdf, fresh.backwardPdf);
    pdfs = pdfs || differs(previous.reversePdf, changetype<Vertex>(fresh.previous).reversePdf);
  } else if (vertex.kind === VertexKind.Emitter) {
    pdfs = pdfs || differs(vertex.pdf, fresh.pdf) || differs(vertex.directPdf, fresh.directPdf);
  }
  return (weights ? PathFault.Weight : 0) | (pdfs ? PathFault.Pdf : 0);
}

function goesAstray(vertex: Vertex, next: Vertex): bool {
  if (lengthSquared(minus(vertex.onward, next.edge.direction)) > TOLERANCE * TOLERANCE) return true;
  if (vertex.isSpecular()) {
    const bounce = borrow<BsdfSample>();
    rebounce(vertex, vertex.back(), vertex.mode, bounce);
    if (bounce.pdf === 0 || lengthSquared(minus(bounce.wi, vertex.onward)) > TOLERANCE * TOLERANCE) return true;
  }
  if (vertex.isDistant()) return false;
  const offset = minus(next.position, vertex.position);
  const distance = sqrt<f32>(lengthSquared(offset));
  const aside = sqrt<f32>(lengthSquared(plusScaled(offset, vertex.onward, -distance)));
  return aside > POSITION_TOLERANCE * (1 + distance);
}

/** Media are left out: an estimate of their transmittance may be 0 by chance. */
function isBlocked(vertex: Vertex, next: Vertex): bool {
  const shadow = borrow<ShadowRay>();
  const origin = leavingPoint(next, next.back());
  if (vertex.isDistant()) shadow.setAlong(origin, negate(vertex.onward));
  else shadow.setBetween(origin, targetFrom(origin, vertex));
  shadow.medium = null;
  shadow.crossingsLeft = next.edge.crossings;
  return isBlack(visibility(shadow)) && (shadow.medium === null || shadow.crossingsLeft < 0);
}

/** The `PathFault`s of the subpath that starts at `first`, which it leaves as it is. */
export function verify(first: Vertex, settings: Bidirectional): i32 {
  const start = mark();
  let faults = 0;
  let vertex = first;
  while (vertex.next) {
    const next = changetype<Vertex>(vertex.next);
    if (next.previous !== vertex || next.order !== vertex.order + 1 || next.mode !== vertex.mode) {
      faults |= PathFault.Links;
    }
    if (goesAstray(vertex, next)) faults |= PathFault.Direction;
    if (isBlocked(vertex, next)) faults |= PathFault.Blocked;
    faults |= cacheFaults(vertex, next, settings);
    release(start);
    vertex = next;
  }
  return faults;
}
