// The units that prepare a pass of `photon` or `sppm`.
import { minInt } from '../../math/scalar';
import { borrow } from '../../memory/scratch';
import { shouldStop, task } from '../../records/task';
import { view } from '../../records/view';
import { borrowSampler, StreamUse } from '../../sampling/sampler';
import { Counter, count } from '../../work/counters';
import { Channel, emitBytes } from '../../work/output';
import { HandlerKind } from '../particles/contract';
import { startParticle } from '../particles/numbering';
import { shootParticle } from '../particles/shoot';
import { PhotonTracer } from './contract';
import { StoreHandler } from './store-handler';
import { balanceTree, PhotonTree } from './tree';

/** The input is one byte: the `PhotonKind`s to keep. The payload is their `Photon`s. */
export function shootPhotons(): void {
  const settings = changetype<PhotonTracer>(view.integrator);
  const sampler = borrowSampler(view.sampler);
  const handler = borrow<StoreHandler>();
  const limit = minInt(settings.lightDepth, settings.maxDepth - 1);
  handler.kind = HandlerKind.Store;
  handler.kinds = load<u8>(task.input);
  handler.fullPhotons = settings.fullPhotons;
  for (let index = 0; index < task.count && !shouldStop(); index++) {
    handler.particle = index;
    startParticle(sampler, StreamUse.Particle, task.firstPass, settings.particles, task.first + index);
    shootParticle(handler, settings, limit, sampler);
  }
  count(Counter.ShotParticles, task.count as f64);
}

const PIECE_BYTES: usize = 1 << 18;

/** The input is a `PhotonTree` with its photons in any order. The payload is the same, balanced. */
export function balancePhotons(): void {
  const tree = changetype<PhotonTree>(task.input);
  balanceTree(tree);
  count(Counter.ExcessPhotons, tree.excess);
  for (let at: usize = 0; at < tree.bytes; at += PIECE_BYTES) {
    const bytes = min<usize>(PIECE_BYTES, tree.bytes - at);
    memory.copy(emitBytes(Channel.Payload, bytes), task.input + at, bytes);
  }
}
