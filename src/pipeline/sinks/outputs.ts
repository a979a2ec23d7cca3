import { parse } from 'node:path';
import { messageOf, RenderError } from '../../domain/errors.js';
import type { Aov, Frame } from '../../domain/frame.js';
import type { Scene } from '../../domain/scene/scene.js';
import { isLinearFormat } from '../../formats/images/write-image.js';
import { checkWritable } from '../../formats/write-atomically.js';
import type { SceneSource } from '../../stages/decode-scene/options.js';
import { type PostContext, type PostSpec, savedBy } from '../../stages/post-process/contract.js';
import { resolvePost } from '../../stages/post-process/post-process.js';
import { meteredScale, scaleFrame } from '../../stages/post-process/steps/exposure.js';
import { planCheckpointFile } from '../checkpoint/plan.js';
import { type Completion, mayWrite } from '../files/completion.js';
import { planDefaultName } from '../files/default-name.js';
import type { FilePlan } from '../files/file-plan.js';
import type { OutputOptions } from '../options.js';
import type { Session } from '../session.js';
import type { Picture } from '../settings/pictures.js';
import { checkImageFile, planImage, withoutAovs, writeEach, writeImage } from './images.js';

/** What becomes of a picture's frames. */
export interface Outputs {
  /** Layers to reconstruct: the film's, and those that post-processors need. */
  readonly aovs: readonly Aov[];
  readonly files: readonly string[];
  /** Runs the caller's exposure and post-processors. */
  finish(raw: Frame, completion: Completion): Promise<Frame>;
  /** Writes the files, and gives those that it wrote. `finished` gives what `finish` made of `raw`. */
  write(raw: Frame, completion: Completion, finished: () => Promise<Frame>): Promise<readonly string[]>;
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

/** Loads the post-processors and plans every file of a picture, so that a mistake shows before anything is rendered. */
export async function planOutputs(session: Session, picture: Picture, plan: FilePlan): Promise<Outputs> {
  const { source, options, stages, warn } = session;
  const { scene } = picture;
  const { outputs = [], outputDir, checkpoint, stats, exposure, half, threads } = options;
  const writesOwn = outputs.length === 0 && outputDir !== undefined;
  const ownSteps = writesOwn ? scene.post.filter(({ type }) => type !== 'exposure' || exposure === undefined) : [];
  const saved = ownSteps.flatMap(savedBy).map(picture.savedFile);
  const files = writesOwn ? scene.outputs.map(picture.outputFile) : outputs.map(picture.callerFile);
  for (const file of files) await planImage(file, plan);
  if (checkpoint !== undefined)
    await planCheckpointFile(picture.callerFile(checkpoint), plan, { role: 'the checkpoint' });
  if (stats !== undefined) {
    plan.writes(picture.callerFile(stats), { role: 'the statistics' });
    await checkWritable(picture.callerFile(stats));
  }

  // Steps save files from within their chain, so they find here how far the picture in it has got.
  let current: Completion = 'interim';
  const written = new Set<string>();
  const save = async (file: string, frame: Frame, tonemap = scene.tonemap): Promise<void> => {
    written.delete(file);
    if (!mayWrite(file, current, warn)) return;
    await writeImage(file, withoutAovs(frame, scene.film.aovs), { tonemap, half });
    written.add(file);
  };
  const contextFor = (pathOf: (name: string) => string): PostContext => ({
    save: (name, frame, curve) => save(pathOf(name), frame, curve),
    checkSave: (name) => planImage(pathOf(name), plan),
    onModule: (file) => plan.reads(file),
    warn,
    threads,
  });
  const callers = await resolvePost(callerSteps(options), contextFor(picture.callerFile));
  const own = await resolvePost(ownSteps, contextFor(picture.savedFile));
  // This comes last, so that it steps aside for every name that somebody gave.
  if (writesOwn && files.length === 0 && !ownSteps.some(({ type }) => type === 'save')) {
    files.push(await planDefaultName(picture.outputFile(defaultName(source)), plan, warn));
    await checkImageFile(files[0]);
  }

  const rescue = async (raw: Frame, failure: unknown): Promise<never> => {
    const [first] = [...files, ...saved];
    if (first === undefined || current === 'partial') throw failure;
    const file = await planDefaultName(`${first.slice(0, -parse(first).ext.length)}.unprocessed.exr`, plan, warn);
    await writeImage(file, raw);
    throw new RenderError(`${messageOf(failure)}\nThe picture from before post-processing is in ${file}`, {
      cause: failure,
    });
  };
  return {
    aovs: [...new Set([...scene.film.aovs, ...callers.needs, ...own.needs])],
    files: [...files, ...saved],
    finish(raw, completion): Promise<Frame> {
      current = completion;
      return stages.postProcess(raw, callers);
    },
    async write(raw, completion, finished): Promise<readonly string[]> {
      current = completion;
      const frame = await finished()
        .then((result) => (ownSteps.length > 0 ? stages.postProcess(result, own) : result))
        .catch((failure) => rescue(raw, failure));
      await writeEach(files, (file) =>
        save(file, exposure === undefined ? exposedFor(file, frame, scene.exposure) : frame),
      );
      return [...files, ...saved].filter((file) => written.has(file));
    },
  };
}
