// What training paths remember of their bounces.
import { least, most } from '../../math/scalar';
import { average, length, minus, Spectrum, Vec3 } from '../../math/vector';
import { Records } from '../../memory/arrays';

/**
 * A bounce, and the light that the rest of the path found. Sightings are thinned out by weight, so `worth`, `carried`
 * and `found` are each per unit of weight. Colours count by the mean of their channels.
 */
@unmanaged
export class Sighting {
  position: Vec3;
  direction: Vec3;
  weight: f32;
  /** The path's throughput before the bounce. */
  carried: f32;
  /** What the rest of the path gave its pixel. */
  found: f32;
  /** The same, relative to the brightness there. */
  worth: f32;
  /** The radiance that the bounce would have reported, had the BSDF alone drawn it. */
  ownRadiance: f32;
  /** With which the BSDF or the phase function alone takes that direction. */
  ownDensity: f32;
  /** One over the distance to the next vertex; 0 if there was none. */
  nearness: f32;
  /** A `Facing`, as a float like the other fields. */
  facing: f32;
}

/** Of one path. Later bounces teach nothing. */
export const MOST_SIGHTINGS = 24;
const NEAREST: f32 = 1e4;

@unmanaged
export class Trail {
  sightings: Records<Sighting>;
  count: i32;
  /** Where those of the current path start. */
  first: i32;
  /** Whether the last one's next vertex is still to come. */
  inFlight: bool;

  clear(): void {
    this.count = 0;
    this.first = 0;
    this.inFlight = false;
  }

  arrive(position: Vec3): void {
    if (!this.inFlight) return;
    const last = this.sightings.at(this.count - 1);
    last.nearness = least(NEAREST, 1 / length(minus(position, last.position)));
    this.inFlight = false;
  }

  /** The caller fills in the rest. `gathered` is the path's radiance so far. */
  leave(position: Vec3, direction: Vec3, gathered: Spectrum): Sighting | null {
    if (this.count - this.first === MOST_SIGHTINGS) return null;
    const sighting = this.sightings.at(this.count++);
    sighting.position = f32x4.replace_lane(position, 3, 0);
    sighting.direction = f32x4.replace_lane(direction, 3, 0);
    sighting.found = -average(gathered);
    sighting.nearness = 0;
    this.inFlight = true;
    return sighting;
  }

  /** Credits each bounce with the light that came after it. */
  endPath(radiance: Spectrum): void {
    for (; this.first < this.count; this.first++) {
      const sighting = this.sightings.at(this.first);
      sighting.found = most(0, sighting.found + average(radiance));
      sighting.ownRadiance *= sighting.found;
    }
    this.inFlight = false;
  }
}
