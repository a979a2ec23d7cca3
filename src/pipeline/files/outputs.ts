import { lstatSync } from 'node:fs';
import { join, parse } from 'node:path';
import type { LoadedScene } from '../../domain/assets.js';
import type { Warn } from '../../domain/errors.js';
import { messageOf, RenderError } from '../../domain/errors.js';
import type { Image } from '../../stages/post-process/apply.js';
import type { PostContext } from '../../stages/post-process/contract.js';
import type { ResolvedPost } from '../../stages/post-process/resolve.js';
import { planCheckpointFile } from '../checkpoint/lock.js';
import { planStats } from '../operators/write-stats.js';
import type { RenderOptions } from '../options.js';
import { picturesOf, withSuffix } from '../pictures.js';
import { planPost } from '../post-plan.js';
import type { Round } from '../round.js';
import type { PlanContext } from '../step.js';
import { FilePlan } from './file-plan.js';
import { checkImageFile, planImage, readStamp, writeImage } from './images.js';

function exists(file: string): boolean {
  try {
    return Boolean(lstatSync(file));
  } catch {
    return false;
  }
}

async function whyTaken(file: string, plan: FilePlan): Promise<string | undefined> {
  const role = plan.roleOf(file);
  if (role) return `is ${role}`;
  return exists(file) && !(await readStamp(file)) ? 'is not marked as a picture of Lumenflow’s' : undefined;
}

/**
 * Plans a PNG or an EXR under a default name. It may replace only a picture that Lumenflow wrote, and otherwise
 * takes a suffix: `model.png` becomes `model-render.png`, then `model-render-2.png`.
 */
async function planDefaultName(wanted: string, plan: FilePlan, warn: Warn): Promise<string> {
  const reason = await whyTaken(wanted, plan);
  let file = wanted;
  for (let attempt = 1, taken = reason; taken; attempt++) {
    file = withSuffix(wanted, attempt === 1 ? '-render' : `-render-${attempt}`);
    taken = await whyTaken(file, plan);
  }
  if (reason) warn({ file: wanted, message: `${reason}, so the picture goes to ${file}` });
  plan.writes(file, { role: 'an output' });
  return file;
}

/** The files of a picture's frame, and the post-processors that are for those files alone. */
interface Outputs {
  readonly files: readonly string[];
  readonly post?: ResolvedPost;
}

export async function callerOutputs(names: readonly string[], { picture, files: plan }: PlanContext): Promise<Outputs> {
  const files = names.map(picture.callerFile);
  for (const file of files) await planImage(file, plan);
  return { files };
}

export async function sceneOutputs(
  folder: string,
  exposed: boolean,
  context: PlanContext,
  postContext: PostContext,
): Promise<Outputs> {
  const { picture, files: plan } = context;
  const { scene, sceneFile = 'render' } = picture;
  const files = scene.outputs.map((name) => join(folder, picture.outputFile(name)));
  for (const file of files) await planImage(file, plan);
  const steps = scene.post.filter(({ type }) => type !== 'exposure' || !exposed);
  const post = await planPost(steps, postContext, plan, (name) => join(folder, picture.savedFile(name)));
  // This comes last, so that the default name yields to every name that was given.
  if (files.length === 0 && !steps.some(({ type }) => type === 'save')) {
    const name = `${parse(sceneFile.replace(/\.gz$/i, '')).name}.png`;
    files.push(await planDefaultName(join(folder, picture.outputFile(name)), plan, postContext.warn));
    await checkImageFile(files[0]);
  }
  return { files, post: steps.length > 0 ? post : undefined };
}

async function rescue(round: Round, beside: string, failure: unknown, context: PlanContext): Promise<never> {
  if (round.completion === 'partial') throw failure;
  const wanted = `${beside.slice(0, -parse(beside).ext.length)}.unprocessed.exr`;
  const file = await planDefaultName(wanted, context.files, context.warnings.warn);
  await writeImage(file, await round.unprocessed());
  const message = `${messageOf(failure)}\nThe picture from before post-processing is in ${file}`;
  throw new RenderError(message, { cause: failure });
}

/** The same images, but if a post-processor fails, the picture from before it is kept beside the first of them. */
export function withRescue(images: readonly Image[], round: Round, context: PlanContext): Image[] {
  let rescued: Promise<never> | undefined;
  const onFailure = (failure: unknown): Promise<never> => {
    rescued ??= rescue(round, images[0].file, failure, context);
    return rescued;
  };
  return images.map((image) => ({ ...image, frame: () => image.frame().catch(onFailure) }));
}

/** Refuses a file of the caller's that is an input or cannot be written. Planning does too, but only after the build. */
export async function checkFiles(loaded: LoadedScene, options: RenderOptions): Promise<LoadedScene> {
  const { outputs = [], checkpoint, stats, preview } = options;
  const plan = new FilePlan(loaded);
  const [{ callerFile }] = picturesOf(loaded, preview);
  if (checkpoint !== undefined) await planCheckpointFile(callerFile(checkpoint), plan, { role: 'the checkpoint' });
  for (const name of outputs) plan.writes(callerFile(name), { role: 'an output' });
  if (stats !== undefined) await planStats(callerFile(stats), plan);
  return loaded;
}
