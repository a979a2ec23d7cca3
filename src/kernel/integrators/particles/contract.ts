// A particle is one walk from the lights. What is done at its events is up to a handler: see handlers.ts.

import { Spectrum, times } from '../../math/vector';
import { Light } from '../../records/light';
import { Sampler } from '../../records/sampler';
import { Walk } from '../../records/walk';

export const enum HandlerKind {
  /** Shows each event to the camera. */
  Camera,
  /** Leaves photons. */
  Store,
}

/** The base of every handler's own record. */
@unmanaged
export class ParticleHandler {
  kind: HandlerKind;
}

/** At an event, `direction` and `medium` are those in which it arrived. */
@unmanaged
export class Particle extends Walk {
  /** What it left the light with. The mean over all particles, those that never start included, is the lights' power. */
  emitted: Spectrum;
  light: Light;
  sampler: Sampler;
  /** Those so far, the one that led to this event included; crossings too, if they count. */
  segments: i32;
  /** Scatterings before this event: 0 for direct light. */
  bounces: i32;
  /** How many of them were specular. */
  specularBounces: i32;
  /** Whether the last one was. */
  afterSpecular: bool;

  /** What arrives at a surface; in a medium, what is scattered. */
  flux(): Spectrum {
    return times(this.emitted, this.throughput);
  }
}
