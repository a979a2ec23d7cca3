import type { Light } from '../../../domain/scene/light.js';
import type { Address } from '../../../runtime/heap.js';
import { Layout } from '../../../runtime/layout.generated.js';
import type { PackedGeometry, Packing, Sphere } from '../../../runtime/packing.js';
import { packMedium } from '../media/pack-medium.js';
import { packAims, packBeamAim } from './aim.js';
import { packAreaLights } from './area.js';
import { packChoices } from './choice.js';
import { packDirectional, packEnvironment, packGradient } from './distant.js';
import { packPoint, packSpot } from './lamps.js';
import type { Source } from './source.js';
import { targetsOf } from './targets.js';

export interface PackedLights {
  /** Of the kernel's `LightSet`. */
  readonly address: Address;
  readonly count: number;
}

function packLight(packing: Packing, light: Light): Source {
  switch (light.type) {
    case 'point':
      return packPoint(packing, light);
    case 'spot':
      return packSpot(packing, light);
    case 'directional':
      return packDirectional(packing, light);
    case 'environment':
      return packEnvironment(packing, light);
    case 'gradient':
      return packGradient(packing, light);
  }
}

function warnOfUnreachable({ warn }: Packing, lights: readonly Light[]): void {
  for (const [index, light] of lights.entries()) {
    const hasNoExtent = light.type === 'directional' ? light.angle === 0 : 'position' in light;
    if (hasNoExtent && light.weight === 0) {
      warn({ message: `lights[${index}] has a weight of 0 and no ray can meet it, so it stays dark` });
    }
  }
}

/** Packs the scene's lights and one for each emitting patch, which is told its own. `sphere` holds all shapes. */
export function packLights(packing: Packing, geometry: PackedGeometry, sphere: Sphere): PackedLights {
  const { heap } = packing;
  const { lights, camera, integrator } = packing.loaded.scene;
  if (integrator.type !== 'whitted') warnOfUnreachable(packing, lights);
  const beamArea = Math.PI * (sphere.radius || 1) ** 2;
  const sources = lights
    .map((light) => packLight(packing, light))
    .map((source) => (source.bounds ? source : { ...source, power: source.power * beamArea }))
    .concat(packAreaLights(packing, geometry.emitters));
  for (const [id, { address }] of sources.entries()) heap.write(Layout.Light, address, { id });
  const skies = sources.filter(({ isSky }) => isSky);
  const packList = (list: readonly Source[]): Address => heap.copy(Uint32Array.from(list, ({ address }) => address));
  const targets = targetsOf(geometry.casters);
  packAims(heap, sources, targets);
  const address = heap.create(Layout.LightSet, {
    count: sources.length,
    all: packList(sources),
    skyCount: skies.length,
    skies: packList(skies),
    medium: packMedium(packing, camera?.medium),
    beamAim: packBeamAim(packing, targets, sphere),
    ...packChoices(packing, sources),
  });
  return { address, count: sources.length };
}
