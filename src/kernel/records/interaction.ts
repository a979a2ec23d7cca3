import { broadcast, Vec3 } from '../math/vector';
import { Bsdf } from './bsdf';
import { Flight, Medium, PhaseKind } from './medium';
import { Surface } from './surface';
import { Arrival } from './walk';

/** A vertex of a path. Of `Surface`, one in a medium has only what `placeInMedium` sets. */
@unmanaged
export class Interaction extends Surface {
  /** Back along the ray that arrived. */
  wo: Vec3;
  kind: Arrival;
  /** The medium in which the ray arrived. */
  medium: Medium | null;
  /** On a surface. */
  bsdf: Bsdf;
  /** In a medium. */
  phase: PhaseKind;
  g: f32;
  /** The scratch stack's mark from before the vertex was made. */
  scratchMark: usize;

  placeInMedium(flight: Flight): void {
    this.kind = Arrival.InMedium;
    this.position = flight.position;
    this.distance = flight.distance;
    this.normal = broadcast(0);
    this.error = 0;
    this.phase = flight.phase;
    this.g = flight.g;
  }
}
