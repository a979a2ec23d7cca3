import { isLeft } from 'fp-ts/lib/Either.js';
import { isRecord, show } from '../../domain/codec/codec.js';
import { decodeValue } from '../../domain/codec/decode.js';
import { InputError, messageOf, type Problem, RenderError } from '../../domain/errors.js';
import type { Aov, Channel, Frame } from '../../domain/frame.js';
import { type PostStep, postStep } from '../../domain/scene/post.js';
import { type PostContext, type PostProcessor, type PostSpec, savedBy } from './contract.js';
import { frameFault } from './frame-fault.js';
import { loadModule } from './load-module.js';
import { requireOidn } from './oidn/library.js';
import { parseSpec } from './parse-spec.js';
import { AOVS } from './pixels.js';
import { createStep } from './steps/table.js';
import { unlessStalled } from './unless-stalled.js';

export type { PostContext, PostProcessor, PostSpec };

interface Link {
  /** What errors call it. */
  readonly name: string;
  readonly run: PostProcessor;
  readonly needs: readonly Aov[];
}

/** Post-processors that are checked, loaded and ready to run. */
export interface PostChain {
  /** The AOVs that the render must record for them. */
  readonly needs: readonly Aov[];
  /** In the order in which they run, each with the name that errors call it by. */
  readonly steps: readonly Link[];
}

function decodeStep(written: unknown, name: string, { warn }: PostContext): PostStep {
  const named = (problem: Problem): Problem => ({
    ...problem,
    field: [`post-processor ${name}`, problem.field].filter(Boolean).join(': '),
  });
  const step = decodeValue(postStep, written, { warn: (problem) => warn(named(problem)) });
  if (isLeft(step)) throw new InputError(step.left.problems.map(named));
  return step.right;
}

async function builtInLink(step: PostStep, context: PostContext): Promise<Link> {
  const run = createStep(step, context);
  for (const name of savedBy(step)) await context.checkSave?.(name);
  return { name: step.type, run, needs: run.needs ?? [] };
}

/** A step that knows nothing of a file's alpha and other channels neither loses them nor fails on them. */
function withChannelsOf(
  { width, height, alpha, channels }: Frame,
  result: Frame,
  warn: (message: string) => void,
): Frame {
  if (!isRecord(result) || !(alpha || channels)) return result;
  if (result.width === width && result.height === height) {
    return { ...(alpha && { alpha }), ...(channels && { channels }), ...result };
  }
  const fits = ({ length }: Channel): boolean => length === result.width * result.height;
  const kept = {
    alpha: result.alpha && fits(result.alpha) ? result.alpha : undefined,
    channels: result.channels && Object.values(result.channels).every(fits) ? result.channels : undefined,
  };
  const lost = [...(alpha && !kept.alpha ? ['alpha'] : []), ...(kept.channels ? [] : Object.keys(channels ?? {}))];
  if (lost.length > 0) warn(`changes the size but does not resize ${lost.join(', ')}, which the result lacks`);
  return { ...result, ...kept };
}

function userLink(name: string, run: PostProcessor, { warn }: PostContext): Link {
  const { needs = [] } = run;
  if (!Array.isArray(needs) || !needs.every((aov) => AOVS.includes(aov))) {
    const message = `needs must be a list of any of ${AOVS.join(', ')}, not ${show(needs)}`;
    throw new InputError({ field: `post-processor ${name}`, message });
  }
  const guarded = async (frame: Frame): Promise<Frame> => {
    // It gets a copy, so that writing to its input by mistake cannot spoil the render's other outputs.
    const result = await unlessStalled(run(structuredClone(frame)));
    return withChannelsOf(frame, result, (message) => warn({ field: `post-processor ${name}`, message }));
  };
  return { name, run: guarded, needs };
}

async function resolveLink(spec: PostSpec, position: number, context: PostContext): Promise<Link> {
  if (typeof spec === 'function') return userLink(spec.name || `number ${position}`, spec, context);
  if (typeof spec !== 'string') return builtInLink(decodeStep(spec, `number ${position}`, context), context);
  const parsed = parseSpec(spec);
  if ('module' in parsed) {
    context.onModule?.(parsed.module);
    return userLink(parsed.module, await loadModule(parsed.module, parsed.options), context);
  }
  const step = decodeStep(parsed.step, spec, context);
  // A scene that asks for OIDN still renders without it, but whoever typed its name wants no stand-in.
  if (step.type === 'oidn') requireOidn();
  return builtInLink(step, context);
}

/**
 * Checks and loads a list of post-processors, so that a bad one is an `InputError` before anything is rendered.
 * Only a string can name a module, and a scene's list holds none.
 */
export async function resolvePost(specs: readonly PostSpec[], context: PostContext): Promise<PostChain> {
  const steps: Link[] = [];
  for (const spec of specs) steps.push(await resolveLink(spec, steps.length + 1, context));
  return { needs: AOVS.filter((aov) => steps.some(({ needs }) => needs.includes(aov))), steps };
}

async function runLink({ name, run, needs }: Link, frame: Frame): Promise<Frame> {
  let result: Frame;
  try {
    result = await run(frame);
  } catch (thrown) {
    const missing = needs.filter((aov) => aov !== 'keep' && !frame[aov]);
    const hint = missing.length > 0 ? ` (it needs ${missing.join(' and ')}, which the picture lacks)` : '';
    throw new RenderError(`post-processor ${name} failed: ${messageOf(thrown)}${hint}`, { cause: thrown });
  }
  const fault = frameFault(result);
  if (fault) throw new RenderError(`post-processor ${name} did not return a frame: ${fault}`);
  return result;
}

/** Runs the chain in order. A step that throws or returns no proper frame is named in a `RenderError`. */
export async function postProcess(frame: Frame, chain: PostChain): Promise<Frame> {
  let result = frame;
  for (const link of chain.steps) result = await runLink(link, result);
  return result;
}
