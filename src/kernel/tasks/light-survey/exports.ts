// The questions that the host's survey of a room asks of a view. Each answer goes into a `SurveyAnswer`.
import { intersect } from '../../accel/trace';
import { generateRay } from '../../cameras/camera';
import { chooseLightBy } from '../../lights/choice';
import { modelSkyPdf, modelSkyRadiance, sampleModel } from '../../lights/switch.generated';
import { crossingTransmittance, shade } from '../../materials/bsdf';
import { absLanes } from '../../math/lanes';
import { average, broadcast, dot, facing, negate, vec3 } from '../../math/vector';
import { borrow, mark, release } from '../../memory/scratch';
import { LightSample } from '../../records/light';
import { Ray } from '../../records/ray';
import { Surface } from '../../records/surface';
import { useView, View, view } from '../../records/view';
import { lightAt } from '../../records/world';
import { leavingPoint } from '../../shapes/spawn';
import { cull } from '../../transport/culling';
import { SurveyAnswer } from './answer';

/** A surface that passes less of the light than this counts as a wall. */
const MIN_TRANSMITTANCE: f32 = 0.05;
const MAX_CROSSINGS = 16;

/** Makes this the view that the other functions are about. */
export function surveyView(address: usize): void {
  useView(changetype<View>(address));
}

/** The camera's ray through a place on the whole film, whose sides are 1. False if there is none. */
export function surveyCameraRay(address: usize, x: f32, y: f32): bool {
  const answer = changetype<SurveyAnswer>(address);
  const start = mark();
  const ray = borrow<Ray>();
  const weight = generateRay(view.camera, x * (view.filmWidth as f32), y * (view.filmHeight as f32), 0.5, 0.5, ray);
  answer.point = ray.origin;
  answer.vector = ray.direction;
  release(start);
  return weight > 0;
}

/** Finds the first wall along a ray: a point just in front of it, and the normal on that side. False if there is none. */
export function surveyWall(
  address: usize,
  x: f32,
  y: f32,
  z: f32,
  dx: f32,
  dy: f32,
  dz: f32,
  isFromCamera: bool,
  findsAlbedo: bool,
): bool {
  const answer = changetype<SurveyAnswer>(address);
  const start = mark();
  const ray = borrow<Ray>();
  const surface = borrow<Surface>();
  const direction = vec3(dx, dy, dz);
  surface.wavelength = 0;
  ray.origin = vec3(x, y, z);
  ray.direction = direction;
  answer.distance = 0;
  let hit: bool = false;
  for (let crossings = 0; crossings <= MAX_CROSSINGS; crossings++) {
    ray.tMax = Infinity;
    hit = intersect(ray, surface);
    if (!hit) break;
    if (isFromCamera) cull(surface, direction);
    answer.distance += surface.distance;
    answer.point = leavingPoint(surface, negate(direction));
    answer.vector = facing(surface.normal, negate(direction));
    if (
      !surface.skipped &&
      !(surface.part.crossable && average(crossingTransmittance(surface, direction)) > MIN_TRANSMITTANCE)
    )
      break;
    ray.origin = leavingPoint(surface, direction);
  }
  answer.albedo = hit && findsAlbedo ? average(shade(surface).albedo) : 0;
  release(start);
  return hit;
}

function describe(sample: LightSample, answer: SurveyAnswer): void {
  answer.vector = sample.direction;
  answer.radiance = average(absLanes(sample.radiance));
  answer.pdf = sample.pdf;
  answer.distance = sample.distance;
}

/** A direction by a distant light's own sampling. False if there is none. */
export function surveySkySample(address: usize, id: i32, u: f32, v: f32): bool {
  const start = mark();
  const sample = borrow<LightSample>();
  sample.light = lightAt(id);
  const found = sampleModel(sample.light, broadcast(0), broadcast(0), u, v, false, sample);
  if (found) describe(sample, changetype<SurveyAnswer>(address));
  release(start);
  return found;
}

/** A sky's radiance in a direction, and the pdf of its own sampling. */
export function surveySky(address: usize, id: i32, dx: f32, dy: f32, dz: f32): void {
  const answer = changetype<SurveyAnswer>(address);
  answer.radiance = average(absLanes(modelSkyRadiance(lightAt(id), vec3(dx, dy, dz))));
  answer.pdf = modelSkyPdf(lightAt(id), broadcast(0), vec3(dx, dy, dz), false);
}

/** A sample of the light that `choice` picks, for the answer's point and normal. Its radiance is times the cosine. */
export function surveyLight(address: usize, u: f32, v: f32, choice: f64): bool {
  const answer = changetype<SurveyAnswer>(address);
  const start = mark();
  const sample = borrow<LightSample>();
  const normal = answer.vector;
  const pmf = chooseLightBy(answer.point, normal, choice, sample);
  const found = pmf > 0 && sampleModel(sample.light, answer.point, normal, u, v, false, sample);
  if (found) {
    describe(sample, answer);
    answer.radiance *= dot(normal, sample.direction);
    answer.pdf *= pmf;
  }
  release(start);
  return found && answer.radiance > 0 && answer.pdf > 0;
}
