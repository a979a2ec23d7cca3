// The light that a path meets by itself after bounces at smooth glass. It repeats the search that its last rough vertex
// would have made for this very point of the light, and keeps whatever share that search does not take.

import { emittedRadiance, skyAt, skyRadiance } from '../../../lights/lights';
import { AreaLight } from '../../../lights/models/area';
import { square } from '../../../math/scalar';
import { isBlack, length, lengthSquared, minus, scale } from '../../../math/vector';
import { borrow, mark, release } from '../../../memory/scratch';
import { Interaction } from '../../../records/interaction';
import { LightKind } from '../../../records/kinds.generated';
import { Arrival } from '../../../records/walk';
import { world } from '../../../records/world';
import { addEmission, addSky } from '../../../transport/camera-path';
import { borrowBasin } from './basin';
import { SpecularChain, traceChain } from './chain';
import { ConnectingPath } from './connecting-path';
import { LightPoint } from './light-point';
import { isSameSolution, linearise } from './newton';
import { cellAround } from './seed-tree';
import { solveStraight } from './straight';
import { borrowReceiver, connectionWeight, seedProbability } from './weights';

/** A share of the coordinates. A chain that ends further from the path's last bounce went another way. */
const SAME_END: f32 = 2e-5;

/** The weight of the connection that makes the same path, or 0 if the search does not find it. */
function connectedShare(path: ConnectingPath, light: LightPoint): f32 {
  if (!light.isHardToHitFrom(path.receiverPosition)) return 0;
  const receiver = borrowReceiver(path, light, path.receiverSegments);
  receiver.place(path.receiverPosition, path.receiverNormal, path.receiverError);
  const own = borrow<SpecularChain>();
  if (!traceChain(own, receiver, path.heading, path.turns, path.bounces) || !linearise(own, light)) return 0;
  // A path may pass straight through glass that is partly transparent, which no chain does.
  const tolerance = SAME_END * (own.length + length(own.origin));
  if (!(lengthSquared(minus(own.origin, path.lastPosition)) < square(tolerance))) return 0;

  const probability = path.receiverProbability;
  const straight = borrow<SpecularChain>();
  if (solveStraight(straight, receiver) && isSameSolution(straight, own))
    return connectionWeight(own, receiver, probability, path.headingPdf);
  const cell = cellAround(path.seedTree, receiver);
  if (!cell) return 0;
  const basin = borrowBasin(own, receiver, cell);
  if (!basin.isFound()) return 0;
  return connectionWeight(own, receiver, probability * seedProbability(cell) * basin.share(), path.headingPdf);
}

/** `addEmission`, for a path whose `bounces` are above 0. */
export function addEmissionAfterChain(path: ConnectingPath, end: Interaction): void {
  if (path.segments < path.minDepth) return;
  const start = mark();
  const throughput = path.throughput;
  const point = borrow<LightPoint>();
  if (end.kind === Arrival.AtSurface && !isBlack(emittedRadiance(end, end.wo))) {
    point.setOnSurface(end, changetype<AreaLight>(end.light), path.receiverPosition);
    path.throughput = scale(throughput, 1 - connectedShare(path, point));
    addEmission(path, end);
  }
  for (let index = 0; end.kind === Arrival.Escaped && index < world.lights.skyCount; index++) {
    const sky = skyAt(index);
    path.throughput = throughput;
    if (sky.kind !== LightKind.Gradient) {
      if (isBlack(skyRadiance(sky, path.direction))) continue;
      point.setInSky(path.direction, sky, path.receiverPosition);
      path.throughput = scale(throughput, 1 - connectedShare(path, point));
    }
    addSky(path, sky);
  }
  path.throughput = throughput;
  release(start);
}
