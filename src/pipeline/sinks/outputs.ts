import { parse } from 'node:path';
import { messageOf, RenderError, type Warn } from '../../domain/errors.js';
import type { Aov, Frame } from '../../domain/frame.js';
import type { Scene } from '../../domain/scene/scene.js';
import { isLinearFormat } from '../../formats/images/write-image.js';
import { type PostContext, type PostSpec, savedBy } from '../../stages/post/contract.js';
import { resolvePost } from '../../stages/post/post-process.js';
import { meteredScale, scaleFrame } from '../../stages/post/steps/exposure.js';
import type { OutputOptions, RenderOptions } from '../options.js';
import type { Picture } from '../settings/pictures.js';
import type { SceneSource, Stages } from '../stages.js';
import { checkImageFile, withoutAovs, writeEach, writeImage } from './images.js';

/** What becomes of a picture's frames. */
export interface Outputs {
  /** Layers to reconstruct: the film's, and those that post-processors need. */
  readonly aovs: readonly Aov[];
  readonly files: readonly string[];
  /** Runs the caller's exposure and post-processors. */
  finish(raw: Frame): Promise<Frame>;
  /** Writes every file. `finished` gives what `finish` made of `raw`. */
  write(raw: Frame, finished: () => Promise<Frame>): Promise<void>;
}

export function callerSteps({
  exposure,
  post = [],
}: Pick<OutputOptions, 'post'> & Pick<Scene, 'exposure'>): PostSpec[] {
  return exposure === undefined ? [...post] : [{ type: 'exposure', scale: exposure }, ...post];
}

/** A scene's exposure is for the files that are looked at, not for those that hold radiance. */
export function exposedFor(file: string, frame: Frame, scale: Scene['exposure']): Frame {
  if (scale === undefined || isLinearFormat(file)) return frame;
  return scaleFrame(frame, typeof scale === 'number' ? scale : meteredScale(frame, scale));
}

function defaultName(source: SceneSource): string {
  return `${typeof source === 'string' ? parse(source.replace(/\.gz$/i, '')).name : 'render'}.png`;
}

/** Loads the post-processors and checks every file, so that a mistake shows before anything is rendered. */
export async function planOutputs(
  picture: Picture,
  source: SceneSource,
  options: RenderOptions,
  stages: Stages,
  warn: Warn,
): Promise<Outputs> {
  const { scene } = picture;
  const { outputs = [], outputDir, exposure, half, threads } = options;
  const writesOwn = outputs.length === 0 && outputDir !== undefined;
  const ownSteps = writesOwn ? scene.post.filter(({ type }) => type !== 'exposure' || exposure === undefined) : [];
  const saved = ownSteps.flatMap(savedBy).map(picture.sceneFile);
  const ownNames =
    scene.outputs.length > 0 || ownSteps.some(({ type }) => type === 'save') ? scene.outputs : [defaultName(source)];
  const files = writesOwn ? ownNames.map(picture.sceneFile) : outputs.map(picture.callerFile);
  for (const file of files) await checkImageFile(file);

  const contextFor = (pathOf: (name: string) => string): PostContext => ({
    save: (name, frame, tonemap = scene.tonemap) =>
      writeImage(pathOf(name), withoutAovs(frame, scene.film.aovs), { tonemap, half }),
    checkSave: (name) => checkImageFile(pathOf(name)),
    warn,
    threads,
  });
  const callers = await resolvePost(callerSteps(options), contextFor(picture.callerFile));
  const own = await resolvePost(ownSteps, contextFor(picture.sceneFile));

  const rescue = async (raw: Frame, failure: unknown): Promise<never> => {
    const [first] = [...files, ...saved];
    if (first === undefined) throw failure;
    const file = `${first.slice(0, -parse(first).ext.length)}.unprocessed.exr`;
    await writeImage(file, raw);
    throw new RenderError(`${messageOf(failure)}\nThe picture from before post-processing is in ${file}`, {
      cause: failure,
    });
  };
  return {
    aovs: [...new Set([...scene.film.aovs, ...callers.needs, ...own.needs])],
    files: [...files, ...saved],
    finish: (raw) => stages.postProcess(raw, callers),
    async write(raw, finished): Promise<void> {
      const frame = await finished()
        .then((result) => (ownSteps.length > 0 ? stages.postProcess(result, own) : result))
        .catch((failure) => rescue(raw, failure));
      await writeEach(files, (file) => {
        const shown = exposure === undefined ? exposedFor(file, frame, scene.exposure) : frame;
        return writeImage(file, withoutAovs(shown, scene.film.aovs), { tonemap: scene.tonemap, half });
      });
    },
  };
}
