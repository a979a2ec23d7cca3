// Joining two subpaths into a path.
import { isBlack, Spectrum } from '../../math/vector';
import { borrow } from '../../memory/scratch';
import { Transport } from '../../records/integrator';
import { Medium } from '../../records/medium';
import { world } from '../../records/world';
import { agreesOnMedium, mediumBeyond } from '../../transport/scattering';
import { ShadowRay, visibility, visibilityAcross } from '../../transport/visibility';
import { Counter, count } from '../../work/counters';
import { mediumOfEmitter } from './emitters';
import { Edge, Vertex, VertexKind } from './vertex';

/** A whole path, as the edge between its two subpaths. An emitter that the camera's walk hit is on the light's side. */
@unmanaged
export class Junction extends Edge {
  /** What the path adds to its pixel, before `weight`. */
  value: Spectrum;
  /** Its share under MIS. */
  weight: f32;
  /** The last vertex of each subpath. */
  light: Vertex;
  camera: Vertex;
  /** With which each of the two would send a walk along this edge, in its own measure. */
  lightPdf: f32;
  cameraPdf: f32;
  /** The strategy that made it. */
  s: i32;
  t: i32;
  /** Set if t is 1; any other path is seen where the camera's ray is. */
  filmX: f32;
  filmY: f32;

  /** Of the whole path, by the rule of `maxDepth`. */
  segments(settings: Transport): i32 {
    return this.light.segments + this.camera.segments + 1 + (settings.countCrossings ? this.crossings : 0);
  }

  /** Makes it the path of the strategy that ends at these two vertices. */
  join(light: Vertex, camera: Vertex): void {
    this.light = light;
    this.camera = camera;
    this.s = light.order;
    this.t = camera.order;
    this.oneWay = false;
  }
}

export function borrowJunction(light: Vertex, camera: Vertex): Junction {
  const junction = borrow<Junction>();
  junction.join(light, camera);
  return junction;
}

/** Whether a walk from the camera, were it to go on through the light's end, would be in that subpath's medium. */
function continuesInMedium(junction: Junction): bool {
  const light = junction.light;
  if (light.kind === VertexKind.Emitter) {
    if (junction.medium !== mediumOfEmitter(light)) junction.oneWay = true;
    return true;
  }
  if (light.kind === VertexKind.Medium) return junction.medium === light.edge.medium;
  if (!agreesOnMedium(light, junction.direction, junction.medium)) junction.oneWay = true;
  return mediumBeyond(light, light.back(), junction.medium) === light.edge.medium;
}

function scattersTooOften(junction: Junction): bool {
  if (junction.light.kind !== VertexKind.Medium || junction.crossings > 0) return false;
  return junction.light.scatterings + junction.camera.scatterings > changetype<Medium>(junction.medium).maxScatterings;
}

/**
 * Follows `shadow`, which is aimed from the camera's side to the light's, through media and crossings, and completes
 * the junction's edge. False if no light gets through, or the path has too many or too few segments.
 */
export function connect(junction: Junction, shadow: ShadowRay, settings: Transport): bool {
  junction.crossings = 0;
  const spare = settings.maxDepth - junction.segments(settings);
  if (spare < 0) return false;
  const allowed = settings.countCrossings ? spare : i32.MAX_VALUE;
  shadow.medium = junction.camera.mediumTowards(junction.direction);
  shadow.crossingsLeft = allowed;
  shadow.metOtherMedium = false;
  const light = junction.light;
  const changesMedium = world.hasCrossings && light.previous !== null && light.edge.medium !== shadow.medium;
  junction.transmittance = changesMedium ? visibilityAcross(shadow) : visibility(shadow);
  if (isBlack(junction.transmittance)) return false;
  junction.crossings = allowed - shadow.crossingsLeft;
  junction.medium = shadow.medium;
  if (shadow.metOtherMedium) junction.oneWay = true;
  if (!continuesInMedium(junction)) {
    count(Counter.StrayLightPaths, 1);
    return false;
  }
  return junction.segments(settings) >= settings.minDepth && !scattersTooOften(junction);
}
