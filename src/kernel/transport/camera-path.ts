// The light that a path from the camera gathers. Each vertex finds it in two ways, by next-event estimation and by the
// next bounce, and multiple importance sampling weighs one against the other.
import { cameraMedium } from '../cameras/motion';
import { contribute } from '../film/contribute';
import { emittedRadiance, lightPdf, skyAt, skyPdf, skyRadiance, visibleRadiance } from '../lights/lights';
import { isBlack, Spectrum, scale, times, Vec3 } from '../math/vector';
import { BsdfSample, Lobe, TransportMode } from '../records/bsdf';
import { Interaction } from '../records/interaction';
import { Light } from '../records/light';
import { PathTag, UNSCATTERED } from '../records/path-tag';
import { CameraSample, Ray } from '../records/ray';
import { Sampler } from '../records/sampler';
import { view } from '../records/view';
import { Arrival, Walk } from '../records/walk';
import { world } from '../records/world';
import { isDeltaLight, sampleDirectLight } from './direct';
import { powerHeuristic } from './mis';
import { receivingNormal } from './scattering';
import { contributeVisibleSkies } from './sky';
import { tagAfterBounce, tagAfterJoin } from './tagging';
import { visibilityWithinDepth } from './visibility';

export function startCameraWalk(walk: Walk, ray: Ray, sampler: Sampler): void {
  walk.start(ray.origin, ray.direction, ray.tMax, cameraMedium(view.camera));
  walk.mode = TransportMode.Radiance;
  walk.sampler = sampler;
  walk.cullsBackFaces = world.hasCulling;
}

/** A walk from the camera that gives its light to a sample. */
@unmanaged
export class CameraPath extends Walk {
  /** The vertex that the path last scattered at, as light sampling saw it. */
  lastPosition: Vec3;
  lastNormal: Vec3;
  /** With which that vertex chose the current direction; 0 if light sampling could not have found it. */
  lastPdf: f32;
  /** That of its bounces so far. */
  tag: PathTag;
  /** The most segments that its light may take. It can be below `maxSegments`, and grow. */
  maxDepth: i32;
  sample: CameraSample;

  startAt(sample: CameraSample, sampler: Sampler): void {
    startCameraWalk(this, sample, sampler);
    this.lastPdf = 0;
    this.tag = UNSCATTERED;
    this.sample = sample;
  }

  recordBounce(vertex: Interaction, bounce: BsdfSample): void {
    this.lastPosition = vertex.position;
    this.lastNormal = receivingNormal(vertex, vertex.wo);
    this.lastPdf = bounce.lobe & Lobe.Specular ? 0 : bounce.pdf;
    this.tag = tagAfterBounce(this.tag, vertex, bounce.wi, bounce.lobe);
  }

  /** The tag that `contribute` takes, for light that joins the path at its current vertex from the direction `wi`. */
  tagVia(vertex: Interaction, wi: Vec3): PathTag {
    return tagAfterJoin(this.tag, vertex, wi);
  }
}

/** Later vertices add too little to repay it, and the candidates are weighed as a diffuse surface would weigh them. */
function shouldResample(path: CameraPath, vertex: Interaction): bool {
  if (!view.resamplesLights || path.segments > 1) return false;
  return vertex.kind === Arrival.AtSurface && (vertex.bsdf.lobes & Lobe.Diffuse) !== 0;
}

/** Adds the direct light at a vertex that the path reaches with `throughput`, from the point that `u` chooses. */
export function addDirectLight(path: CameraPath, vertex: Interaction, throughput: Spectrum, u: v128): void {
  const direct = sampleDirectLight(vertex, u, shouldResample(path, vertex));
  if (!direct) return;
  const sample = direct.sample;
  const weight: f32 = isDeltaLight(sample.light) ? 1 : powerHeuristic(sample.pdf, direct.scatteringPdf);
  const unshadowed = times(throughput, scale(direct.value, weight / sample.pdf));
  const visibility = visibilityWithinDepth(direct, path, path.maxDepth);
  if (isBlack(visibility)) return;
  contribute(path.sample, times(unshadowed, visibility), sample.light, path.tagVia(vertex, sample.direction));
}

/** Adds the light of the emitting surface or of the skies that the path's ray has met. */
export function addEmission(path: CameraPath, vertex: Interaction): void {
  if (path.segments < path.minDepth) return;
  if (vertex.kind === Arrival.AtSurface) {
    if (vertex.light) addSurfaceEmission(path, vertex, changetype<Light>(vertex.light));
  } else if (vertex.kind === Arrival.Escaped) {
    if (path.tag === UNSCATTERED) contributeVisibleSkies(path.sample, path.direction, path.throughput);
    else for (let index = 0; index < world.lights.skyCount; index++) addSky(path, skyAt(index));
  }
}

function addSurfaceEmission(path: CameraPath, vertex: Interaction, light: Light): void {
  const isSeen = path.tag === UNSCATTERED;
  const radiance = isSeen ? visibleRadiance(vertex, vertex.wo) : emittedRadiance(vertex, vertex.wo);
  if (isBlack(radiance)) return;
  addWeighted(path, radiance, light, path.lastPdf > 0 ? lightPdf(path.lastPosition, path.lastNormal, vertex) : 0);
}

/** For a path that has scattered and then left the scene. */
export function addSky(path: CameraPath, sky: Light): void {
  const direction = path.direction;
  const radiance = skyRadiance(sky, direction);
  if (isBlack(radiance)) return;
  addWeighted(path, radiance, sky, path.lastPdf > 0 ? skyPdf(sky, path.lastPosition, path.lastNormal, direction) : 0);
}

/** `directPdf` is that with which next-event estimation finds the same light. */
function addWeighted(path: CameraPath, radiance: Spectrum, light: Light, directPdf: f32): void {
  const weighted = directPdf > 0 ? scale(radiance, powerHeuristic(path.lastPdf, directPdf)) : radiance;
  contribute(path.sample, times(path.throughput, weighted), light, path.tag);
}
