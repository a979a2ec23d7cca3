import { join, parse } from 'node:path';
import type { LoadedScene } from '../../domain/assets.js';
import type { PostContext } from '../../stages/post-process/contract.js';
import type { ResolvedPost } from '../../stages/post-process/resolve.js';
import type { RenderOptions } from '../options.js';
import { picturesOf } from '../pictures.js';
import { planPost } from '../post-plan.js';
import type { PlanContext } from '../step.js';
import { planDefaultName } from './default-name.js';
import { FilePlan } from './file-plan.js';
import { checkImageFile, planImage } from './images.js';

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
  given: PostContext,
): Promise<Outputs> {
  const { picture, files: plan } = context;
  const { scene, sceneFile = 'render' } = picture;
  const files = scene.outputs.map((name) => join(folder, picture.outputFile(name)));
  for (const file of files) await planImage(file, plan);
  const steps = scene.post.filter(({ type }) => type !== 'exposure' || !exposed);
  const post = await planPost(steps, given, plan, (name) => join(folder, picture.savedFile(name)));
  // This comes last, so that it steps aside for every name that somebody gave.
  if (files.length === 0 && !steps.some(({ type }) => type === 'save')) {
    const name = `${parse(sceneFile.replace(/\.gz$/i, '')).name}.png`;
    files.push(await planDefaultName(join(folder, picture.outputFile(name)), plan, given.warn));
    await checkImageFile(files[0]);
  }
  return { files, post: steps.length > 0 ? post : undefined };
}

/** Refuses a name of the caller's that is one of the scene's inputs. Planning does too, but only after a build that may be long. */
export function refuseInputs(loaded: LoadedScene, { outputs = [], checkpoint, stats, preview }: RenderOptions): void {
  const plan = new FilePlan(loaded);
  const [{ callerFile }] = picturesOf(loaded, preview);
  if (checkpoint !== undefined) plan.writes(callerFile(checkpoint), { role: 'the checkpoint' });
  for (const name of outputs) plan.writes(callerFile(name), { role: 'an output' });
  if (stats !== undefined) plan.writes(callerFile(stats), { role: 'the statistics' });
}
