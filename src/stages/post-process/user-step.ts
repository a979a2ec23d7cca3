import { isRecord, show } from '../../domain/codec/codec.js';
import { InputError, type Warn } from '../../domain/errors.js';
import type { Channel, Frame } from '../../domain/frame.js';
import type { PostProcessor } from './contract.js';
import { AOVS } from './pixels.js';
import type { Link } from './post-process.js';
import { unlessStalled } from './unless-stalled.js';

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

export function userLink(name: string, run: PostProcessor, warn: Warn): Link {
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
