import { type Field, required } from './codec/codec.js';
import { record } from './codec/composites.js';
import { flag } from './codec/leaves.js';
import { camera } from './scene/camera.js';
import { film, sampler } from './scene/film.js';
import { integrator } from './scene/integrator.js';
import type { Job } from './work.js';

/** Checks a job that was stored or sent. Settings that a later release has added get their defaults. */
export const jobCodec = record('', {
  camera: required(camera, ''),
  film: required(film, ''),
  sampler: required(sampler, ''),
  integrator: required(integrator, ''),
  features: required(flag, ''),
} satisfies Record<keyof Job, Field>);
