// Surveys what the camera looks at. If that is a room which distant lights reach through openings, it packs a `Room`.
import type { Vec3 } from '../../../../domain/matrix.js';
import { total } from '../../../../domain/total.js';
import type { Address, Heap } from '../../../../runtime/heap.js';
import { Layout, LightKind } from '../../../../runtime/layout.generated.js';
import type { World } from '../../build-bvh.js';
import { lookThrough, powerOf, type Source, sunPatches } from './bright-patches.js';
import { type DistantLight, describeDistant, listedLights, wideRadiance } from './distant-lights.js';
import { outdoorsWithin } from './find-portals.js';
import { atOuterFace } from './outer-face.js';
import { surveyPortals } from './portals.js';
import { areaOf, radiusOf } from './rectangle.js';
import { Surveyor } from './surveyor.js';
import type { Interior } from './walks.js';

/** What the lights' own sampling always keeps. Bounces find a smooth sky as well as that does, but not a sun. */
const MIN_OWN_PMF = { smooth: 0.02, other: 0.06 };
/** A room's surface over the square of its mean bounce. It is 13.5 in a cube. */
const SURFACE_PER_BOUNCE = 16;
/** Weighs the light that has bounced about the room against that from the patches. Results are alike from 0.5 to 1.2. */
const AMBIENT_WEIGHT = 0.8;
const MAX_ALBEDO = 0.9;
/** The share of the light paths that is sent through the portals, if they miss nothing. */
const BEAM_PMF = 0.85;
/** A patch must have this share of all the light in the room. */
const MIN_PATCH_SHARE = 0.03;
const MAX_PATCHES = 4;
/**
 * About the relative variance of a ray that finds the portals by chance. Below this they are so wide, or the lamps so
 * much brighter, that they do not repay their cost.
 */
const MIN_VARIANCE = 4;

function packList(heap: Heap, sources: readonly Source[], outdoors: (source: Source) => number): Address {
  const all = sources.map((source) => ({
    ...source,
    area: areaOf(source),
    radius: radiusOf(source),
    outdoorsWithin: outdoors(source) * outdoors(source),
  }));
  return heap.create(Layout.PortalList, { count: all.length, all: heap.createAll(Layout.Portal, all) });
}

/** Leaves out the two largest estimates: those from right beside a lamp say little about the room. */
function meanIrradiance(surveyor: Surveyor, { spots }: Interior, share: number): number {
  const estimates = Float64Array.from(spots, (spot) => surveyor.irradianceAt(spot, share)).sort();
  return total(estimates.subarray(0, -2)) / spots.length;
}

/** The fields of a `Room` about its distant lights. `missed` is the share of them that passes no portal. */
function packDistant(heap: Heap, lights: readonly DistantLight[], weights: readonly number[], missed: number) {
  const widePower = total(lights.map((light, index) => light.widePower * weights[index]));
  const directPmf = total(lights.map((light) => light.directPmf));
  const shares = lights.map((light, index) => {
    const least = MIN_OWN_PMF[light.kind === LightKind.Gradient ? 'smooth' : 'other'];
    return {
      id: light.id,
      portalPmf: widePower > 0 ? (light.widePower * weights[index]) / widePower : 0,
      minPmf: ((least + missed) * light.directPmf) / directPmf,
    };
  });
  const peaks = lights.flatMap((light, share) =>
    light.peaks.map((peak) => ({ ...peak, irradiance: peak.irradiance * weights[share], share })),
  );
  return {
    shareCount: shares.length,
    shares: heap.createAll(Layout.DistantShare, shares),
    minPmf: total(shares.map(({ minPmf }) => minPmf)),
    peakCount: peaks.length,
    peaks: heap.createAll(Layout.SkyPeak, peaks),
  };
}

/** The kernel's `Room` for a view that has none yet; 0 if it needs none. */
export function packRoom(world: World, view: Address): Address {
  const { heap, loaded } = world.packing;
  const { listed, hasNearby } = listedLights(heap, world.address);
  if (listed.length === 0) return 0;
  const surveyor = new Surveyor(heap, view);
  const surveyed = surveyPortals(surveyor, world.packing);
  if (!surveyed) return 0;
  const { interior, portals, missed, isMarked } = surveyed;

  const lights = listed.map((light) => describeDistant(surveyor, light));
  const weights = lights.map(({ id }) => loaded.scene.lights[id].weight);
  const skyRadiance = (direction: Vec3): number =>
    total(
      lights.map((light, index) =>
        light.widePower > 0 ? weights[index] * wideRadiance(surveyor, light, direction) : 0,
      ),
    );
  const views = portals.map((portal) =>
    lookThrough(surveyor, interior, portal, atOuterFace(surveyor, portal), skyRadiance),
  );
  const skies = views.map(({ sky }) => sky);
  const peaks = lights.flatMap((light) => light.peaks);
  const lit = [
    ...views.map(({ surfaces }) => surfaces),
    ...skies.flatMap((portal) => peaks.flatMap((peak) => sunPatches(surveyor, interior, portal, peak))),
  ];

  const nearbyPmf = hasNearby ? Math.max(1e-6, 1 - total(lights.map(({ directPmf }) => directPmf))) : 0;
  const nearbyIrradiance = hasNearby ? meanIrradiance(surveyor, interior, nearbyPmf) : 0;
  const surface = SURFACE_PER_BOUNCE * interior.size * interior.size;
  const distantPower = total([...skies, ...lit].map(powerOf));
  const power = distantPower + nearbyIrradiance * surface;
  const distantShare = distantPower / power;
  const openShare = total(portals.map(areaOf)) / surface;
  if (!isMarked && !((distantShare * distantShare) / openShare > MIN_VARIANCE)) return 0;
  const albedo = Math.min(interior.albedo, MAX_ALBEDO);
  const patches = lit
    .filter((patch) => powerOf(patch) > MIN_PATCH_SHARE * power)
    .sort((a, b) => powerOf(b) - powerOf(a))
    .slice(0, MAX_PATCHES);
  return heap.create(Layout.Room, {
    portals: packList(heap, skies, (portal) => outdoorsWithin(portal, interior)),
    ...packDistant(heap, lights, weights, missed),
    beamPmf: BEAM_PMF * (1 - missed),
    nearbyPmf,
    nearbyIrradiance,
    patches: patches.length > 0 ? packList(heap, patches, () => 0) : 0,
    ambientIrradiance: (AMBIENT_WEIGHT * power * albedo) / (surface * (1 - albedo)),
  });
}
