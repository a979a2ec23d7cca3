import { parse } from 'node:path';
import { messageOf, RenderError } from '../../domain/errors.js';
import type { Image } from '../../stages/post-process/apply.js';
import type { Round } from '../round.js';
import type { PlanContext } from '../step.js';
import { planDefaultName } from './default-name.js';
import { writeImage } from './images.js';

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
