import { nominalExtinction, sampleFlight, scatteringAt, transmittance } from '../../src/kernel/media/medium';
import { evaluatePhase, samplePhase } from '../../src/kernel/media/phase';
import { Flight, Medium } from '../../src/kernel/records/medium';
import { Ray } from '../../src/kernel/records/ray';

/** Vectors cannot cross to JavaScript as arguments. */
@unmanaged
class MediumQuery {
  throughput: v128;
  u: v128;
  wo: v128;
  wi: v128;
  result: v128;
  medium: Medium;
  ray: Ray;
  flight: Flight;
}

export function probeFlight(address: usize): bool {
  const query = changetype<MediumQuery>(address);
  return sampleFlight(query.medium, query.ray, query.throughput, query.u, query.flight);
}

export function probeTransmittance(address: usize, seed: u32): void {
  const query = changetype<MediumQuery>(address);
  query.result = transmittance(query.medium, query.ray, seed);
}

/** At the ray's origin. */
export function probeScattering(address: usize): void {
  const query = changetype<MediumQuery>(address);
  query.result = scatteringAt(query.medium, query.ray.origin);
}

export function probeNominalExtinction(medium: usize): f32 {
  return nominalExtinction(changetype<Medium>(medium));
}

export function probePhaseValue(address: usize, phase: i32, g: f32): f32 {
  const query = changetype<MediumQuery>(address);
  return evaluatePhase(phase, g, query.wo, query.wi);
}

export function probePhaseSample(address: usize, phase: i32, g: f32, u: f32, v: f32): void {
  const query = changetype<MediumQuery>(address);
  query.result = samplePhase(phase, g, query.wo, u, v);
}
