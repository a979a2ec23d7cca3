import type { Material } from '../../../domain/scene/material.js';
import { Barrier } from '../../../runtime/layout.generated.js';
import { isAlways } from '../materials/builder.js';
import type { Contents } from '../media/volume-contents.js';

/** Whether the material itself, apart from those inside it, scatters light to its other side. */
export function isTranslucent(material: Material): boolean {
  if (material.type === 'translucent') return true;
  if (material.type === 'principled' && !isAlways(material.diffuseTransmission, 0)) return true;
  return 'transmission' in material && !isAlways(material.transmission, 0);
}

export function barrierOf(
  { contents, crossable, translucent }: { contents?: Contents; crossable: boolean; translucent: boolean },
  boundsMedia: boolean,
): number {
  if (contents) return Barrier.Refracting;
  if (!crossable && !translucent) return Barrier.Opaque;
  return boundsMedia ? Barrier.MediumBoundary : Barrier.Sheet;
}
