import { skyAt, skyRadiance } from '../lights/lights';
import { broadcast, plus, Spectrum, Vec3 } from '../math/vector';
import { LightTrait } from '../records/light';
import { view } from '../records/view';
import { world } from '../records/world';

/** What the camera sees where its own ray leaves the scene: the visible skies, or else the background. */
export function skySeenDirectly(direction: Vec3): Spectrum {
  let radiance = broadcast(0);
  let anyVisible = false;
  for (let index = 0; index < world.lights.skyCount; index++) {
    const sky = skyAt(index);
    if ((sky.traits & LightTrait.Hidden) !== 0) continue;
    radiance = plus(radiance, skyRadiance(sky, direction));
    anyVisible = true;
  }
  return anyVisible ? radiance : view.background;
}
