// A patch of sunlight on a floor lights a room much as a lamp does, but only a bounce can find it. So some bounces go
// towards such patches, and each is weighted by the pdf of the mixture. `BsdfSample.pdf` stays that of the BSDF alone:
// it serves only in weights against next-event estimation, which must be the same function on both sides.
import { PortalViews, viewPortals } from '../lights/portal';
import { ALMOST_ONE, min } from '../math/scalar';
import { dot, isBlack, scale, Vec3, xOf, yOf, zOf } from '../math/vector';
import { borrow } from '../memory/scratch';
import { BsdfSample, BsdfValue, Lobe, TransportMode } from '../records/bsdf';
import { Interaction } from '../records/interaction';
import { PortalList, Room } from '../records/room';
import { view } from '../records/view';
import { Arrival, Walk } from '../records/walk';
import { evaluateScattering, lobeTowards, receivingNormal, sampleScattering } from './scattering';

/** A smaller share of the bounces does not repay the work of the mixture. */
const MIN_SHARE: f32 = 0.02;
/** The other bounces' weights grow by 1/(1 − share) at each vertex. */
const MAX_SHARE: f32 = 0.5;

/** A medium absorbs too little at each vertex to keep the weights of the other bounces from growing. */
function reflectsDiffusely(vertex: Interaction): bool {
  if (vertex.kind !== Arrival.AtSurface) return false;
  return (vertex.bsdf.lobes & (Lobe.Diffuse | Lobe.Transmission | Lobe.Subsurface)) === Lobe.Diffuse;
}

function isReflected(vertex: Interaction, wi: Vec3): bool {
  return dot(wi, vertex.normal) * dot(vertex.wo, vertex.normal) > 0;
}

/** Returns the patches' pdf of the bounce, whose weight is that of a sample of the BSDF; 0 if there is none. */
function bounceTowards(seen: PortalViews, vertex: Interaction, u: v128, choice: f32, bounce: BsdfSample): f32 {
  const pdf = seen.sample(xOf(u), yOf(u), choice);
  const wi = seen.direction;
  if (!isReflected(vertex, wi)) return 0;
  const scattering = borrow<BsdfValue>();
  evaluateScattering(vertex, vertex.wo, wi, TransportMode.Radiance, scattering);
  if (!(scattering.pdf > 1e-20) || isBlack(scattering.value)) return 0;
  bounce.wi = wi;
  bounce.weight = scale(scattering.value, 1 / scattering.pdf);
  bounce.pdf = scattering.pdf;
  bounce.eta = 1;
  bounce.lobe = lobeTowards(vertex, wi);
  return pdf;
}

/** Whether the view has any. If so, `scatterAmongPatches` takes the place of `sampleScattering`. */
export function hasBrightPatches(): bool {
  const room = view.room;
  return room !== null && room.patches !== null;
}

/** As `sampleScattering`, for a walk from the camera. */
export function scatterAmongPatches(walk: Walk, vertex: Interaction, u: v128, bounce: BsdfSample): bool {
  const room = changetype<Room>(view.room);
  let seen: PortalViews | null = null;
  let share: f32 = 0;
  if (reflectsDiffusely(vertex)) {
    seen = viewPortals(changetype<PortalList>(room.patches), vertex.position, receivingNormal(vertex, vertex.wo));
    share = min(MAX_SHARE, seen.irradiance / (seen.irradiance + room.ambientIrradiance));
    if (!(share > MIN_SHARE)) share = 0;
  }
  let patchPdf: f32 = 0;
  if (seen && zOf(u) < share) {
    patchPdf = bounceTowards(seen, vertex, u, zOf(u) / share, bounce);
    if (!(patchPdf > 0)) return false;
  } else {
    const rest = f32x4.replace_lane(u, 2, min(ALMOST_ONE, (zOf(u) - share) / (1 - share)));
    if (!sampleScattering(vertex, TransportMode.Radiance, rest, bounce)) return false;
    if (!seen || share === 0) return true;
    if ((bounce.lobe & Lobe.Specular) === 0 && isReflected(vertex, bounce.wi)) patchPdf = seen.pdf(bounce.wi);
  }
  const ratio: f32 = patchPdf > 0 ? patchPdf / bounce.pdf : 0;
  bounce.weight = scale(bounce.weight, 1 / (1 - share + share * ratio));
  // Russian roulette would take the low weight of such a bounce for a sign that little light is to come.
  if (ratio > 1 && walk.rouletteDepth <= walk.segments) walk.rouletteDepth = walk.segments + 1;
  return true;
}
