import type { LoadedScene } from '../domain/assets.js';
import { windowOf } from '../domain/tiles.js';
import { resized } from '../stages/decode-scene/overrides.js';

/** The same picture in no more than about so many pixels. */
export function thumbnailOf(loaded: LoadedScene, maxPixels: number, spp: number): LoadedScene {
  const { film } = loaded.scene;
  const { x, y, width, height } = windowOf(film);
  const shrink = Math.max(1, Math.sqrt((width * height) / maxPixels));
  const [left, top] = [x, y].map((pixels) => Math.floor(pixels / shrink));
  const [across, down] = [width, height].map((pixels) => Math.max(1, Math.floor(pixels / shrink)));
  const size = [Math.ceil(film.width / shrink), Math.ceil(film.height / shrink)] as const;
  return {
    ...loaded,
    scene: { ...loaded.scene, film: resized(film, { size, crop: [left, top, across, down] }), stop: { spp } },
  };
}
