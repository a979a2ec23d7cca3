// What a connection and a bounce must agree on, for their weights to sum to 1.

import { min, minInt } from '../../../math/scalar';
import { borrow } from '../../../memory/scratch';
import { world } from '../../../records/world';
import { wavelengthFor } from '../../../sampling/wavelength';
import { isDeltaLight } from '../../../transport/direct';
import { powerHeuristic } from '../../../transport/mis';
import { MAX_BOUNCES, SpecularChain } from './chain';
import { ConnectingPath } from './connecting-path';
import { LightPoint } from './light-point';
import { Receiver } from './receiver';
import { SeedNode } from './seed-tree';

/** The probability that a vertex which makes connections tries one of the cell's seeds. */
export function seedProbability(cell: SeedNode): f32 {
  return min(1, sqrt<f32>(1.5 * cell.strength));
}

/** For the vertex at the end of the path's segment number `segments`. The caller sets where it is. */
export function borrowReceiver(path: ConnectingPath, light: LightPoint, segments: i32): Receiver {
  const receiver = borrow<Receiver>();
  receiver.light = light;
  receiver.maxBounces = minInt(MAX_BOUNCES, path.maxSegments - segments - 1);
  receiver.wavelength = path.wavelength === 0 && world.hasDispersion ? wavelengthFor(path.sampler) : path.wavelength;
  return receiver;
}

/** Per solid angle at the receiver, if the solution is sure to be found once the light's point is chosen. */
export function solutionPdf(solution: SpecularChain, receiver: Receiver): f32 {
  return receiver.light.pdfFrom(solution.origin) * abs<f32>(solution.determinant);
}

/** The weight of a connection that finds the solution with `probability`, against a bounce with `scatteringPdf`. */
export function connectionWeight(
  solution: SpecularChain,
  receiver: Receiver,
  probability: f32,
  scatteringPdf: f32,
): f32 {
  if (isDeltaLight(receiver.light.light)) return 1;
  const pdf = probability * solutionPdf(solution, receiver);
  return pdf > 0 ? powerHeuristic(pdf, scatteringPdf * solution.probability) : 0;
}
