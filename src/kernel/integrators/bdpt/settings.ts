import { Transport } from '../../records/integrator';

/** Which strategies there are. Strategy (s, t) joins s vertices from a light to t from the camera. */
@unmanaged
export class Bidirectional extends Transport {
  /** The largest s and t; both are at least 1. */
  maxLightVertices: i32;
  maxCameraVertices: i32;
  /** If false, all strategies that can make a path count equally. */
  mis: bool;
  /** Whether s = 1 chooses a fresh point on a light. */
  directSampling: bool;
  /** Whether t may be 1. */
  lightImage: bool;
  /** Paths of up to this many edges are also kept in a layer for their strategy. */
  layeredEdges: i32;
  /** For merging: the area of the gathering disk, times the walks that left photons. 0 if there is no merging. */
  mergeArea: f32;
}
