import type { Frame } from '../../domain/frame.js';
import { lazily } from '../../domain/lazily.js';
import { scheduleOf } from '../../integrators/table.js';
import { reconstruct as frameOf } from '../../stages/reconstruct.js';
import type { Round } from '../round.js';
import { concatMapDelayError } from '../scope.js';
import type { Step } from '../step.js';

function whyBlack({ world, job: { integrator } }: Round): string {
  if (world.lightCount === 0) return 'the scene has no light';
  if ('maxDepth' in integrator && integrator.maxDepth === 0) return 'a depth of 0 allows no path; -1 is no limit';
  return 'no light reached the camera; does it face the scene, and do the lights?';
}

function warningsOf(round: Round, { color }: Frame): string[] {
  const { job, state, stats, preview } = round;
  const own = scheduleOf(job).warnings?.(job, state) ?? [];
  const messages = [...own];
  if (stats.droppedSamples > 0) messages.push(`${stats.droppedSamples} samples were not finite and were dropped`);
  if (preview) messages.push('stopped before the first pass was finished: the picture is a partial preview');
  else if (own.length === 0 && color.every((value) => value === 0))
    messages.push(`the picture is black: ${whyBlack(round)}`);
  return messages;
}

/**
 * Gives each round its `frame`, which is made only if something asks for it, and warns of what is wrong with the final
 * one. `stage` replaces the function that makes it.
 */
export function reconstruct(stage = frameOf): Step {
  return concatMapDelayError(async (round: Round) => {
    const { job, state, preview, aovs, final, warnings } = round;
    const frame = lazily(async () => stage(job, preview ?? state, aovs));
    for (const message of final ? warningsOf(round, await frame()) : []) warnings.warn({ message });
    return { ...round, frame, unprocessed: frame };
  });
}
