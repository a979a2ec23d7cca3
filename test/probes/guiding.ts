import { Ellipse, LobeMixture } from '../../src/kernel/integrators/guided/mixture';

/** Vectors cannot cross to JavaScript as arguments. */
@unmanaged
class MixtureQuery {
  position: v128;
  direction: v128;
  mixture: LobeMixture;
}

export function probeSetLobe(mixture: usize, lane: i32, lobe: usize): void {
  changetype<LobeMixture>(mixture).set(lane, changetype<Ellipse>(lobe));
}

export function probeSampleMixture(address: usize, u: f32, v: f32): void {
  const query = changetype<MixtureQuery>(address);
  query.direction = query.mixture.sample(query.position, u, v);
}

export function probeMixturePdf(address: usize): f32 {
  const query = changetype<MixtureQuery>(address);
  return query.mixture.pdf(query.position, query.direction);
}
