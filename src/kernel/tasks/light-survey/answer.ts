import { Vec3 } from '../../math/vector';

/** What a question of the host's survey returns. Each sets only some of the fields. */
@unmanaged
export class SurveyAnswer {
  point: Vec3;
  /** A direction or a normal. */
  vector: Vec3;
  /** These two are means of the channels. */
  radiance: f32;
  albedo: f32;
  pdf: f32;
  distance: f32;
}
