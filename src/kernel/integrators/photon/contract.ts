// What `photon` and `sppm` have in common. Both trace paths from the camera as the path tracer does, with direct light
// by light sampling, and divide the indirect light at each vertex between the photons there and the rest of the path:
//
// - A sharp caustic (see `PhotonKind`) comes from photons alone, at every vertex that is not specular.
// - Of all other light from a direction, photons bring `photonShare`. The path goes on for what remains, so it ends on
//   a diffuse surface and looks through a polished one.
//
// The shares sum to 1 for every path, so the picture is the path tracer's, blurred by the radius.
import { square } from '../../math/scalar';
import { PathTracer } from '../path/state';

/** The units that prepare a pass. */
export const enum PhotonTask {
  Shoot = 1,
  CloseMaps = 2,
  SurveyRadius = 3,
}

@unmanaged
export class PhotonTracer extends PathTracer {
  cameraDepth: i32;
  lightDepth: i32;
  /** How many particles are set aside for each pass or set of maps. */
  particles: i32;
  /** After this many photons, a particle leaves ever fewer and stronger ones. */
  fullPhotons: f32;
  /** 0 if it is left to the integrator. */
  radius: f32;
}

/** Per steradian: above any diffuse lobe's pdf, and about the peak of a microfacet lobe of roughness 0.4. */
const BROAD_PDF: f32 = 0.5;

/** `pdf` is the vertex's, for sampling the direction. Few photons fall within a narrow lobe, but most rays do. */
export function photonShare(pdf: f32): f32 {
  return pdf > BROAD_PDF ? square(BROAD_PDF / pdf) : 1;
}
