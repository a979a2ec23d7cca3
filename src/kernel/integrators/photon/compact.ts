import { emissionPdf } from '../../lights/emission';
import { square } from '../../math/scalar';
import { Vec3 } from '../../math/vector';
import { borrow } from '../../memory/scratch';
import { EmissionPdf, Light, LightTrait } from '../../records/light';
import { world } from '../../records/world';

/** In steradians, as seen from across the scene. */
const COMPACT_ANGLE: f32 = 0.02;

/**
 * Whether a ray of light comes from a source too small for other rays to find: a lamp, the sun, or the sun in an
 * environment map. The size is that of all the light as bright as this, so a mesh's many triangles count together.
 */
export function isCompact(light: Light, position: Vec3, direction: Vec3): bool {
  if (light.traits & (LightTrait.PointLike | LightTrait.Parallel)) return true;
  const pdf = borrow<EmissionPdf>();
  // The normal only affects an area light's pdf of directions, which is not used.
  emissionPdf(light, position, direction, direction, pdf);
  const perAngle =
    light.traits & LightTrait.Distant ? pdf.direction * light.emissionPmf : pdf.position * square(world.subjectRadius);
  return perAngle * COMPACT_ANGLE > 1;
}
