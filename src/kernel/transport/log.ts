import { Spectrum, Vec3 } from '../math/vector';
import { Flight } from '../records/medium';
import { Surface } from '../records/surface';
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

export function logVertex(walk: Walk, arrival: Arrival, surface: Surface, flight: Flight): void {
  const vertex = emit<LoggedVertex>(Channel.Log);
  vertex.position = arrival === Arrival.AtSurface ? surface.position : flight.position;
  vertex.direction = walk.direction;
  vertex.throughput = walk.throughput;
  vertex.arrival = arrival;
  vertex.shapeIndex = arrival === Arrival.AtSurface ? surface.part.shapeIndex : -1;
}
