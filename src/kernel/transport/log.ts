import { Spectrum, Vec3 } from '../math/vector';
import { Interaction } from '../records/interaction';
import { Arrival, Walk } from '../records/walk';
import { Channel, emit } from '../work/output';

/** One vertex of a path, for `--debug-pixel`. */
@unmanaged
export class LoggedVertex {
  position: Vec3;
  /** In which the walk arrived. */
  direction: Vec3;
  throughput: Spectrum;
  arrival: i32;
  /** −1 unless it is on a surface. */
  shapeIndex: i32;
}

export function logVertex(walk: Walk, vertex: Interaction): void {
  const logged = emit<LoggedVertex>(Channel.Log);
  logged.position = vertex.position;
  logged.direction = walk.direction;
  logged.throughput = walk.throughput;
  logged.arrival = vertex.kind;
  logged.shapeIndex = vertex.kind === Arrival.AtSurface ? vertex.part.shapeIndex : -1;
}
