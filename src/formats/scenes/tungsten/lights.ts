import { real } from '../../../domain/codec/leaves.js';
import { column, type Matrix, radians, scale, type Vec3 } from '../../../domain/matrix.js';
import type { LightInput } from '../../../domain/scene/light.js';
import type { TextureInput } from '../../../domain/scene/texture.js';
import { isConstant, times, transformOf, unscaled } from '../conventions.js';
import type { Section } from '../section.js';
import { type Library, pivotIn } from './library.js';
import { mediumIn } from './media.js';
import { textureIn } from './textures.js';

export interface Glow {
  readonly radiance: TextureInput;
  readonly asPower: boolean;
}

/** A primitive's `power`, or else its `emission`; nothing if that is black. */
export function glowIn(entry: Section): Glow | undefined {
  const [power, emission] = [textureIn(entry, 'power', 'color'), textureIn(entry, 'emission', 'color')];
  const radiance = power ?? emission ?? 0;
  const isBlack = isConstant(radiance) && [radiance].flat().every((value) => value === 0);
  return isBlack ? undefined : { radiance, asPower: power !== undefined };
}

function constantOf({ radiance }: Glow, entry: Section): number | Vec3 {
  if (isConstant(radiance)) return radiance;
  entry.warn(undefined, `a texture on "${entry.raw('type')}" is not supported; a constant 1 stands in`);
  return 1;
}

const SPHERE = 4 * Math.PI;

type Reader = (entry: Section, toWorld: Matrix, library: Library) => LightInput | undefined;

/** The primitives that are lights and have no surface. */
export const LIGHTS: Readonly<Record<string, Reader>> = {
  point(entry, toWorld, library) {
    const [glow, medium] = [glowIn(entry), mediumIn(entry, 'ext_medium', library)];
    const intensity = glow && times(constantOf(glow, entry), glow.asPower ? 1 / SPHERE : 1);
    return intensity && { type: 'point', position: column(toWorld, 3), intensity, medium };
  },
  infinite_sphere(entry, toWorld) {
    const glow = glowIn(entry);
    const transform = transformOf(unscaled(toWorld).with(3, 0).with(7, 0).with(11, 0));
    return glow && { type: 'environment', radiance: glow.radiance, scale: glow.asPower ? 1 / SPHERE : 1, transform };
  },
  infinite_sphere_cap(entry, toWorld, library) {
    const [glow, angle] = [glowIn(entry), entry.optional('cap_angle', real) ?? 10];
    const direction = scale(column(pivotIn(entry, 'skydome', library) ?? toWorld, 1), -1);
    const solidAngle = 2 * Math.PI * (1 - Math.cos(radians(angle)));
    const irradiance = glow && times(constantOf(glow, entry), glow.asPower ? 1 : solidAngle);
    return irradiance && { type: 'directional', direction, irradiance, angle };
  },
  skydome(entry) {
    entry.warn(undefined, '"skydome" is not supported; a blue gradient stands in');
    const top = times([0.15, 0.25, 0.5], entry.optional('intensity', real) ?? 2);
    entry.abandon();
    return { type: 'gradient', top };
  },
};

/** Tungsten's camera sees only the last of the skies that cover a direction. */
export function hideCoveredSkies(lights: readonly LightInput[]): LightInput[] {
  const last = lights.findLastIndex(({ type }) => type === 'environment' || type === 'gradient');
  return lights.map((light, index) =>
    index < last && light.type !== 'point' && light.type !== 'spot' ? { ...light, visible: false } : light,
  );
}
