import { Light } from '../lights/contract';
import { Part } from './surface';

/** One piece of an emitting shape that can be sampled on its own: a triangle, a parallelogram or an analytic shape. */
@unmanaged
export class Patch {
  kind: i32;
  area: f32;
  part: Part;
  light: Light | null;
}
