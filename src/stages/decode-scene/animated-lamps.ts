import { orThrow } from '../../domain/checked.js';
import type { SceneFile } from '../../formats/scenes/importer.js';
import type { LoadContext } from './asset-finder.js';
import { importScene } from './import-scene.js';
import { loadContents } from './load-contents.js';
import type { SceneOptions } from './options.js';
import { isSelfLit } from './present-model.js';

/** The shares of an animation's duration at which its lamps are judged. */
const JUDGED_MOMENTS = [0, 0.5, 1, 0.25, 0.75];

interface AnimatedFile {
  readonly file: SceneFile;
  /** Its first bytes. */
  readonly start: Uint8Array;
  readonly duration: number;
}

/** Whether a model's own lamps light it at some moment of its animation. The answer is the same for every frame. */
export function isEverSelfLit(
  { file, start, duration }: AnimatedFile,
  options: SceneOptions,
  context: LoadContext,
): Promise<boolean> {
  const { time: _, ...parameters } = file.parameters ?? {};
  const warn = (): void => {};
  async function judge(): Promise<boolean> {
    const judged = new Set<string>();
    for (const share of JUDGED_MOMENTS) {
      const moment = { ...file, warn, parameters: { ...parameters, time: String(share * duration) } };
      const source = orThrow(await importScene(moment, start)());
      const lighting = JSON.stringify([source.scene.lights, source.scene.materials]);
      if (judged.has(lighting)) continue;
      judged.add(lighting);
      if (isSelfLit(orThrow(await loadContents(source, options, { ...context, warn })()))) return true;
    }
    return false;
  }
  return context.cache.ofFile(file.path, `self-lit ${JSON.stringify([parameters, options.set, options.up])}`, judge);
}
