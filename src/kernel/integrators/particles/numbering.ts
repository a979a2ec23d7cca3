import { sampleEmission } from '../../lights/emission';
import { EmissionSample } from '../../records/light';
import { CameraSample } from '../../records/ray';
import { Sampler } from '../../records/sampler';
import { view } from '../../records/view';
import { draw, StreamUse, startSample } from '../../sampling/sampler';

/** Particles that follow one another share a stream, so that a pass's particles are spread well among themselves. */
const STREAM_BITS: u64 = 16;

/** Readies the sampler for particle `index` of the `count` that each pass shoots. */
export function startParticle(sampler: Sampler, use: StreamUse, pass: i32, count: i32, index: i32): void {
  const serial = (pass as u64) * (count as u64) + (index as u64);
  startSample(sampler, use, (serial >> STREAM_BITS) as u32, (serial & ((1 << STREAM_BITS) - 1)) as u32);
}

/** A pass that starts one walk from the lights for each pixel starts this many. */
export function windowPixels(): i32 {
  return view.windowWidth * view.windowHeight;
}

/** Readies the sampler for the particle that goes with a pixel's sample. */
export function startParticleOf(sampler: Sampler, sample: CameraSample, pass: i32): void {
  const index = (sample.pixelY - view.windowY) * view.windowWidth + sample.pixelX - view.windowX;
  startParticle(sampler, StreamUse.Particle, pass, windowPixels(), index);
}

/** Where a ray lands depends on its place and its direction together, so one well-spread point gives both. */
export function drawEmission(sampler: Sampler, sample: EmissionSample): bool {
  const ray = draw(sampler);
  return sampleEmission(v128.shuffle<f32>(ray, draw(sampler), 2, 3, 4, 5), ray, sample);
}
