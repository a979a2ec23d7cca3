import { radians, scale } from '../../../domain/matrix.js';
import type { Emission, Texture } from '../../../domain/scene/texture.js';
import type { Address } from '../../../runtime/heap.js';
import { Layout, LightKind, LightTrait } from '../../../runtime/layout.generated.js';
import type { Packing } from '../../../runtime/packing.js';
import type { Emitter } from '../geometry/emitters.js';
import type { PackedPatch } from '../geometry/patch.js';
import { packImportance } from '../textures/pack-importance.js';
import { isConstant, meanOf, packTexture, rasterOf } from '../textures/pack-texture.js';
import { ALL_AROUND, brightness, type LightBounds, type PackedLight, tinted } from './packed-light.js';

/** Points at which a texture is read to tell the bright patches of a part from the dim. `patch` is a minimum. */
const PROBES = { scene: 2 ** 21, part: 4096, patch: 4 };
/** The share of its part's mean radiance that a patch counts for anyway, since the probes may miss what is bright. */
const UNSEEN_FLOOR = 0.05;

const totalArea = (patches: readonly PackedPatch[]): number => patches.reduce((sum, { area }) => sum + area, 0);

/** For each emitter, the area of all the parts of its shape that share its emission, in the scene's units. */
function shapeAreas({ unit }: Packing, emitters: readonly Emitter[]): number[] {
  const areas = new Map<string, number>();
  const keys = emitters.map(({ emission, patches, shapeIndex }) => {
    if (!emission.asPower) return '';
    const key = `${shapeIndex} ${JSON.stringify(emission)}`;
    areas.set(key, (areas.get(key) ?? 0) + totalArea(patches) / unit ** 2);
    return key;
  });
  return keys.map((key) => areas.get(key) ?? 0);
}

/** Each patch's mean radiance, as far as a few probes tell. `expected` is the mean that the whole texture gives. */
function probeRadiances(
  { heap }: Packing,
  areaEmission: Address,
  patches: readonly PackedPatch[],
  expected: number,
  probes: number,
): number[] {
  const points = Math.max(PROBES.patch, Math.floor(probes / patches.length));
  const seen = patches.map(({ address }) => heap.kernel.meanRadianceOnPatch(areaEmission, address, points));
  const mean = seen.reduce((sum, radiance, index) => sum + radiance * patches[index].area, 0) / totalArea(patches);
  return seen.map((radiance) => radiance + UNSEEN_FLOOR * (mean || expected));
}

/** The `ImportanceMap` by which to choose a patch's points, or 0 if the texture cannot guide that. */
function packPatchMap(packing: Packing, { uvLayout }: PackedPatch, texture: Texture): Address {
  if (!uvLayout || !rasterOf(packing, texture)) return 0;
  return packing.once(`emission map ${uvLayout.kind} ${JSON.stringify(texture)}`, () =>
    packImportance(packing, texture, { rowWeight: uvLayout.rowWeight }),
  );
}

function boundsOf(
  { box, normal, area }: PackedPatch,
  { twoSided, coneAngle }: Emission,
  radiance: number,
): LightBounds {
  const cutoff = radians(coneAngle);
  if (normal && !twoSided) return { box, axis: normal, spread: 0, cutoff, intensity: radiance * area };
  // The mean area that it shows: a quarter of all of it (Cauchy), or for a sheet a quarter of both sides.
  return { box, ...ALL_AROUND, intensity: radiance * area * Math.sin(cutoff) ** 2 * (twoSided ? 0.5 : 0.25) };
}

function packEmitter(
  packing: Packing,
  { emission, patches }: Emitter,
  shapeArea: number,
  probes: number,
): PackedLight[] {
  const { heap } = packing;
  const { radiance: texture, twoSided, weight } = emission;
  const tint = emission.asPower ? scale(emission.scale, 1 / (Math.PI * shapeArea)) : emission.scale;
  const mean = tinted(meanOf(packing, texture, 'color'), tint);
  const coneSineSquared = Math.sin(radians(emission.coneAngle)) ** 2;
  const color = isConstant(texture)
    ? { radiance: mean }
    : { radiance: tint, texture: packTexture(packing, texture, 'color') };
  if (brightness(color.radiance) === 0) return [];
  const areaEmission = heap.create(Layout.AreaEmission, { ...color, coneSineSquared, twoSided });

  const expected = brightness(mean);
  const radiances = isConstant(texture) ? undefined : probeRadiances(packing, areaEmission, patches, expected, probes);
  const projectedSolidAngle = Math.PI * coneSineSquared * (twoSided ? 2 : 1);
  const traits = emission.visible ? 0 : LightTrait.Hidden;
  const first = heap.allocate(Layout.AreaLight.size * patches.length);
  return patches.map((patch, index) => {
    const address = first + index * Layout.AreaLight.size;
    const map = packPatchMap(packing, patch, texture);
    heap.write(Layout.AreaLight, address, {
      kind: LightKind.Area,
      traits,
      patch: patch.address,
      emission: areaEmission,
      map,
    });
    const radiance = radiances?.[index] ?? expected;
    const power = radiance * patch.area * projectedSolidAngle;
    return { address, patch: patch.address, power, weight, bounds: boundsOf(patch, emission, radiance) };
  });
}

/** One light for each patch that is not black. */
export function packAreaLights(packing: Packing, emitters: readonly Emitter[]): PackedLight[] {
  const areas = shapeAreas(packing, emitters);
  const textured = emitters.filter(({ emission }) => !isConstant(emission.radiance));
  const probes = Math.min(PROBES.part, PROBES.scene / textured.length);
  return emitters.flatMap((emitter, index) => packEmitter(packing, emitter, areas[index], probes));
}
