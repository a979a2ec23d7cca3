import type { Frame } from '../../domain/frame.js';
import { lazily } from '../../domain/lazily.js';
import type { ToneCurve } from '../../domain/scene/post.js';
import { postProcess } from './post-process.js';
import type { ResolvedPost } from './resolve.js';

export type LazyFrame = () => Promise<Frame>;

/** A picture that is to be written. */
export interface Image {
  /** Its path. The extension picks the format. */
  readonly file: string;
  /** Replaces the scene's curve, if the file has 8 bits. */
  readonly curve?: ToneCurve;
  /** The picture, made when first asked for. */
  readonly frame: LazyFrame;
}

/** The chain's result, and the pictures that it saves on the way. Each step runs at most once, when one of them needs it. */
export function applyPost(
  { needs, steps, saves }: ResolvedPost,
  input: LazyFrame,
  run: typeof postProcess = postProcess,
): { frame: LazyFrame; images: Image[] } {
  const through = (start: LazyFrame, from: number, to?: number): LazyFrame =>
    lazily(async () => run(await start(), { needs, steps: steps.slice(from, to) }));
  const images: Image[] = [];
  let [latest, done] = [input, 0];
  for (const { after, link, ...image } of saves) {
    if (after > done) [latest, done] = [through(latest, done, after), after];
    const here = latest;
    images.push({ ...image, frame: async () => postProcess(await here(), { needs, steps: [link] }) });
  }
  return { frame: through(latest, done), images };
}
