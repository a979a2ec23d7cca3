// What the camera sees where its own ray leaves the scene: the skies that are not hidden, or else the background.
import { contribute } from '../film/contribute';
import { skyAt, skyRadiance } from '../lights/lights';
import { broadcast, plus, Spectrum, times, Vec3 } from '../math/vector';
import { Lobe } from '../records/bsdf';
import { LightTrait } from '../records/light';
import { CameraSample } from '../records/ray';
import { view } from '../records/view';
import { world } from '../records/world';

export function contributeVisibleSkies(sample: CameraSample, direction: Vec3, throughput: Spectrum): void {
  let anyVisible = false;
  for (let index = 0; index < world.lights.skyCount; index++) {
    const sky = skyAt(index);
    if (sky.traits & LightTrait.Hidden) continue;
    contribute(sample, times(throughput, skyRadiance(sky, direction)), sky, Lobe.None);
    anyVisible = true;
  }
  if (!anyVisible) contribute(sample, times(throughput, view.background), null, Lobe.None);
}

/** The sum of what `contributeVisibleSkies` gives. */
export function skySeenDirectly(direction: Vec3): Spectrum {
  let radiance = broadcast(0);
  let anyVisible = false;
  for (let index = 0; index < world.lights.skyCount; index++) {
    const sky = skyAt(index);
    if (sky.traits & LightTrait.Hidden) continue;
    radiance = plus(radiance, skyRadiance(sky, direction));
    anyVisible = true;
  }
  return anyVisible ? radiance : view.background;
}
