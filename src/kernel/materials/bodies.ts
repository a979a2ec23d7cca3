// The bodies of a material: its parts with subsurface scattering. Each is named by the `lobeIndex` of the samples that
// enter it, which is the same at every point.
import { fresnelDielectric } from '../bsdfs/fresnel';
import { Disney } from '../bsdfs/models/disney';
import { unreflected } from '../bsdfs/models/glossy';
import { Plastic } from '../bsdfs/models/plastic';
import { max } from '../math/scalar';
import { broadcast, Spectrum, scale, times, Vec3, xOf, zOf } from '../math/vector';
import { borrow, borrowRecords, mark, release } from '../memory/scratch';
import { Bsdf, Bxdf, Diffusion, Lobe, TransportMode } from '../records/bsdf';
import { BxdfKind } from '../records/kinds.generated';
import { descendIncident, descendOutgoing, LayerDirections, LayerQuery } from './layers';
import { LobeList, WeightedLobe } from './lobe-list';
import { outOfWedge } from './shading-frame';

function entryOf(list: LobeList, body: i32): WeightedLobe | null {
  for (let lobe: WeightedLobe | null = list.first; lobe; lobe = lobe.next) {
    if (lobe.part === body && (lobe.bxdf.lobes & Lobe.Subsurface) !== 0) return lobe;
  }
  return null;
}

/** Null if there is no such body at this point, as where a texture mixes it out. */
export function diffusionOf(bsdf: Bsdf, body: i32): Diffusion | null {
  let bxdf = bsdf.bxdf;
  if (bxdf.kind < 0) {
    const entry = entryOf(changetype<LobeList>(bxdf), body);
    if (!entry) return null;
    bxdf = entry.bxdf;
  } else if (body > 0 || (bxdf.lobes & Lobe.Subsurface) === 0) {
    return null;
  }
  return bxdf.kind === BxdfKind.Disney ? changetype<Disney>(bxdf).diffusion : changetype<Plastic>(bxdf).diffusion;
}

/** What the model's `sample` function passes to `enter`. */
function modelShare(bxdf: Bxdf, wo: Vec3): Spectrum {
  const cosine = abs<f32>(zOf(wo));
  if (bxdf.kind !== BxdfKind.Disney)
    return scale(bxdf.albedo, 1 - fresnelDielectric(cosine, changetype<Plastic>(bxdf).highlight.eta));
  const disney = changetype<Disney>(bxdf);
  if (zOf(wo) < 0 && disney.sided && !disney.thin) return broadcast(0);
  const clearcoat = disney.clearcoat;
  const coated: f32 = clearcoat && disney.lambertian ? disney.clearcoatWeight * xOf(clearcoat.reflectance(cosine)) : 0;
  return scale(times(disney.diffuse, unreflected(disney.highlight, cosine)), max(0, 1 - coated));
}

function listShare(list: LobeList, entry: WeightedLobe, wo: Vec3): Spectrum {
  const start = mark();
  const query = borrow<LayerQuery>();
  query.outside = list.outside;
  query.directions = borrowRecords<LayerDirections>(list.layerCount);
  query.mode = TransportMode.Radiance;
  descendOutgoing(query, wo);
  descendIncident(query, wo, true);
  const below = query.below(entry.layer);
  const share =
    below.jacobian > 0 ? times(times(entry.weight, below.weight), modelShare(entry.bxdf, below.wo)) : broadcast(0);
  release(start);
  return share;
}

/**
 * The share of a camera's ray from `wo` that enters a body, times the body's colour: the weight of that sample times its
 * probability. The body must exist at this point.
 */
export function enteringShare(bsdf: Bsdf, body: i32, wo: Vec3): Spectrum {
  const o = bsdf.project(wo);
  const bxdf = bsdf.bxdf;
  if (bxdf.kind >= 0) return times(bsdf.filterFor(o), modelShare(bxdf, outOfWedge(o)));
  const list = changetype<LobeList>(bxdf);
  return times(bsdf.filterFor(o), listShare(list, changetype<WeightedLobe>(entryOf(list, body)), outOfWedge(o)));
}
