import { Transport } from '../../records/integrator';

/** The strategies in use. Strategy (s, t) connects s vertices from a light to t from the camera. */
@unmanaged
export class Bidirectional extends Transport {
  /** The largest s and t; both are at least 1. */
  maxLightVertices: i32;
  maxCameraVertices: i32;
  /** If false, all strategies that can make a path count equally. */
  mis: bool;
  /** Whether s = 1 samples a new point on a light, in place of the light subpath's own. */
  directSampling: bool;
  /** Whether t may be 1. */
  lightImage: bool;
  /** Paths of up to this many edges are also kept in a layer for their strategy. */
  layeredEdges: i32;
  /** The area of the merging disk times the number of light subpaths that left photons; 0 if there is no merging. */
  mergeArea: f32;
}
