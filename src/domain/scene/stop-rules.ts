import type { StopRules } from './scene.js';

export const DEFAULT_SPP = 64;

export function hasStopRule({ spp, rounds, seconds, atLeastSeconds, noise }: StopRules): boolean {
  return [spp, rounds, seconds, atLeastSeconds, noise].some((rule) => rule !== undefined);
}
