// What the kernel's file of an integrator exports, with its name in place of `Model`. The build generates the switches.
import { Integrator } from '../records/integrator';
import { CameraSample } from '../records/ray';
import { Sampler } from '../records/sampler';

/**
 * Gives the light along a ray from the camera to `contribute`, and leaves the ray as it is. The sampler has made that
 * ray. Whatever is borrowed is released afterwards.
 */
export declare function traceModel(settings: Integrator, sample: CameraSample, sampler: Sampler): void;

/** Runs the current `task`, whose `kind` is one of the integrator's own: those that its schedule lists as `tasks`. */
export function runModelTask(_settings: Integrator): void {
  unreachable();
}
