import { show } from '../../../domain/codec/codec.js';
import {
  cross,
  fromAxes,
  IDENTITY,
  length,
  type Matrix,
  multiply,
  normalize,
  rotation,
  scaling,
  subtract,
  translation,
  transpose,
  type Vec3,
} from '../../../domain/matrix.js';
import { vectorAt } from '../../meshes/vertices.js';
import { perpendicularTo } from '../conventions.js';
import type { Diagnostics } from '../diagnostics.js';
import type { Element } from './element.js';

export const wordsOf = (text: string): string[] => text.split(/[\s,;]+/).filter(Boolean);

/** The numbers in an attribute, if there are as many as one of `counts`. */
export function numbersIn(element: Element, key: string, counts: readonly number[], diagnostics: Diagnostics) {
  const written = element.attributes[key];
  const numbers = wordsOf(written ?? '').map((word) => Number(word.replace(/(?<=\d)f$/, '')));
  if (counts.includes(numbers.length) && numbers.every(Number.isFinite)) return numbers;
  const expected = counts.join() === '1' ? 'a number' : `${counts.join(' or ')} numbers`;
  return diagnostics.fail(element.place, `<${element.tag}>: expected ${expected} in "${key}", found ${show(written)}`);
}

/** Three numbers, or one that stands for all three. */
export function tripleIn(element: Element, key: string, diagnostics: Diagnostics): Vec3 | undefined {
  const numbers = numbersIn(element, key, [1, 3], diagnostics);
  return numbers && [numbers[0], numbers[1] ?? numbers[0], numbers[2] ?? numbers[0]];
}

/** A vector written in one attribute, or as `x`, `y` and `z`, of which a missing one is `rest`. */
export function vectorOf(element: Element, rest: number, diagnostics: Diagnostics): Vec3 {
  const whole = ['value', 'axis'].find((key) => key in element.attributes);
  if (whole) return tripleIn(element, whole, diagnostics) ?? [1, 1, 1];
  const part = (key: string): number =>
    key in element.attributes ? (numbersIn(element, key, [1], diagnostics)?.[0] ?? 1) : rest;
  return [part('x'), part('y'), part('z')];
}

/** Takes +Z to the view direction, and +X to the left of it. */
function lookAt(element: Element, diagnostics: Diagnostics): Matrix | undefined {
  const [origin, target] = [tripleIn(element, 'origin', diagnostics), tripleIn(element, 'target', diagnostics)];
  const up = 'up' in element.attributes ? tripleIn(element, 'up', diagnostics) : undefined;
  if (!origin || !target) return undefined;
  if (length(subtract(target, origin)) === 0)
    return diagnostics.fail(element.place, '"target" is the same as "origin"');
  const forward = normalize(subtract(target, origin));
  const side = up && length(up) > 0 ? cross(normalize(up), forward) : perpendicularTo(forward);
  if (length(side) < 1e-9)
    return diagnostics.fail(element.place, '"up" is parallel to the view direction; choose another');
  return fromAxes(normalize(side), cross(forward, normalize(side)), forward, origin);
}

const STEPS: Readonly<Record<string, (element: Element, diagnostics: Diagnostics) => Matrix | undefined>> = {
  translate: (element, diagnostics) => translation(vectorOf(element, 0, diagnostics)),
  scale: (element, diagnostics) => scaling(vectorOf(element, 1, diagnostics)),
  rotate(element, diagnostics) {
    const [axis, angle] = [vectorOf(element, 0, diagnostics), numbersIn(element, 'angle', [1], diagnostics)?.[0] ?? 0];
    if (angle === 0) return IDENTITY;
    return length(axis) > 0 ? rotation(axis, angle) : diagnostics.fail(element.place, '<rotate> needs an axis');
  },
  matrix(element, diagnostics) {
    const entries = numbersIn(element, 'value', [9, 16], diagnostics);
    if (entries?.length !== 9) return entries;
    return transpose(fromAxes(vectorAt(entries, 0), vectorAt(entries, 1), vectorAt(entries, 2)));
  },
  lookat: lookAt,
};

/** A `<transform>`, whose first step acts first. */
export function matrixOf(transform: Element, diagnostics: Diagnostics): Matrix {
  return transform.children.reduce((matrix: Matrix, step) => {
    if (Object.hasOwn(STEPS, step.tag)) return multiply(STEPS[step.tag](step, diagnostics) ?? IDENTITY, matrix);
    diagnostics.fail(step.place, `expected one of ${Object.keys(STEPS).join(', ')}, found <${step.tag}>`);
    return matrix;
  }, IDENTITY);
}
