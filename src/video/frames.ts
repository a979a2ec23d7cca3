import { optional } from '../domain/codec/codec.js';
import { checked, record } from '../domain/codec/composites.js';
import { decodeOrThrow } from '../domain/codec/decode.js';
import { count, tuple, wholeIn } from '../domain/codec/leaves.js';
import { InputError } from '../domain/errors.js';
import { frameRate } from '../domain/scene/animation.js';
import { checkResumeOptions } from '../pipeline/checkpoint/plan.js';
import { openSession, type Session } from '../pipeline/session.js';
import { secondsSince } from '../runtime/clock.js';
import type { SceneSource } from '../stages/decode-scene/options.js';
import { watched } from '../viewer/watch.js';
import { Destinations } from './destinations.js';
import type { FrameSink } from './encoding/sink.js';
import { planFinishing } from './finishing.js';
import type { AnimateOptions, AnimationFrame, Series } from './options.js';
import { isSeries, valuesOf } from './series.js';
import { Shooting } from './shooting.js';
import { type Given, planTimeline, type Shot, type Timeline } from './timeline.js';
import { Totals } from './totals.js';

const METERED_SHOTS = 4;

const sequenceOptions = checked(
  record('', {
    frames: optional(count, ''),
    fps: optional(frameRate, ''),
    range: optional(tuple<readonly [number, number]>(2, wholeIn(0)), ''),
  }),
  ({ range }) => (range && range[0] > range[1] ? ['range', 'ends before it starts'] : undefined),
);

/** What the caller's series hold for each frame, until the shorter one ends; without any, nothing, for ever. */
async function* inputsOf(
  source: SceneSource | Series<SceneSource>,
  { cameras }: AnimateOptions,
  signal: AbortSignal,
): AsyncGenerator<Given> {
  const scenes = isSeries<SceneSource>(source) ? valuesOf(source, signal) : undefined;
  const views = cameras && valuesOf(cameras, signal);
  try {
    for (;;) {
      const scene = await scenes?.next();
      const camera = scene?.done ? undefined : await views?.next();
      if (scene?.done || camera?.done) return;
      yield { scene: scene?.value, camera: camera?.value };
    }
  } finally {
    await scenes?.return(undefined);
    await views?.return(undefined);
  }
}

async function* shotsOf(
  timeline: Timeline,
  options: AnimateOptions,
  first: Given,
  rest: AsyncIterator<Given>,
): AsyncGenerator<Shot> {
  const total = timeline.count ?? options.frames ?? Infinity;
  const [from, to] = options.range ?? [0, Infinity];
  for (let index = timeline.count === undefined ? 0 : from; index < total && index <= to; index++) {
    const next = index === 0 ? { value: first, done: false } : await rest.next();
    if (next.done) return;
    if (index >= from) yield timeline.shot(index, next.value);
  }
}

/** Spread over the whole sequence, whatever part of it this run renders. Of a series only the start is known. */
function meteredShots({ count = 1, shot }: Timeline, first: Given): Shot[] {
  const length = Math.min(count, METERED_SHOTS);
  return Array.from({ length }, (_, part) => shot(Math.floor(((part + 0.5) * count) / length), first));
}

/** Frames that other processes hold get a second look at the end, in case their holders have died meanwhile. */
async function* shoot(
  session: Session,
  shooting: Shooting,
  shots: AsyncIterable<Shot>,
): AsyncGenerator<AnimationFrame> {
  const held: Shot[] = [];
  for (const pass of [shots, held]) {
    for await (const shot of pass) {
      session.options.signal?.throwIfAborted();
      const frame = await shooting.frameOf(shot);
      if (frame) yield frame;
      else if (pass === shots) held.push(shot);
    }
  }
}

/** Closes them all, even if one fails. */
async function closeAll(sinks: readonly FrameSink[], failed: boolean): Promise<void> {
  const results = await Promise.allSettled(sinks.map(async (sink) => sink.close?.(failed)));
  for (const result of results) if (result.status === 'rejected' && !failed) throw result.reason;
}

async function* produce(
  session: Session,
  options: AnimateOptions,
  destinations: Destinations,
  first: Given,
  rest: AsyncIterator<Given>,
): AsyncGenerator<AnimationFrame> {
  const { warn } = session;
  await destinations.checkWritable();
  const timeline = await planTimeline(session, options, Boolean(first.scene ?? first.camera), destinations.plan);
  const last = (timeline.count ?? options.frames ?? Infinity) - 1;
  const [from, to] = options.range ?? [0, last];
  if (from > last) throw new InputError({ field: 'range', message: `the frames are 0 to ${last}` });
  const { scene } = timeline.opening;
  const finishing = await planFinishing(session, scene, destinations);
  destinations.planAll(from, Math.min(to, last));
  const metered = meteredShots(timeline, first);
  const shooting = new Shooting({ session, options, timeline, finishing, destinations, metered });
  await shooting.saved.checkAll();
  const totals = new Totals(secondsSince(session.started));
  const opened: FrameSink[] = [];
  let failed = false;
  let end = -1;
  try {
    for (const sink of destinations.sinks) {
      await sink.open?.({ fps: timeline.fps, tonemap: scene.tonemap, warn });
      opened.push(sink);
    }
    for await (const made of shoot(session, shooting, shotsOf(timeline, options, first, rest))) {
      if (opened.length > 0) {
        const frame = await made.frame();
        for (const sink of opened) await sink.write(frame, made.index);
      }
      totals.add(made.stats);
      destinations.frameIsDone(made.index);
      end = made.index;
      yield made;
    }
  } catch (thrown) {
    failed = thrown !== session.options.signal?.reason;
    throw thrown;
  } finally {
    await shooting.saved.dropUnreached().finally(() => closeAll(opened, failed));
    if (destinations.stats && !failed) await totals.write(destinations.stats, session);
  }
  await destinations.spool?.clear((index) => index >= from && index <= end);
}

/** An animation's frames, each rendered when it is asked for. `interruption` stands in for the caller's signal. */
export async function* framesOf(
  source: SceneSource | Series<SceneSource>,
  options: AnimateOptions,
  interruption: AbortSignal,
): AsyncGenerator<AnimationFrame> {
  decodeOrThrow(sequenceOptions, { frames: options.frames, fps: options.fps, range: options.range });
  checkResumeOptions(options);
  if (options.outputDir !== undefined) {
    const message = 'is for a scene’s own outputs, which are stills; put the folder in the name of the output';
    throw new InputError({ field: 'output-dir', message });
  }
  const destinations = new Destinations(options);
  // Stopping from the live page is an interruption in all but its ending without an error.
  const stopping = new AbortController();
  const signal = AbortSignal.any([interruption, stopping.signal]);
  const inputs = inputsOf(source, options, signal);
  try {
    const first = await inputs.next();
    if (first.done) return;
    const session = openSession(first.value.scene ?? (source as SceneSource), { ...options, signal });
    let failure: unknown;
    try {
      await session.workers.connect?.();
      const { view } = await watched(session);
      view?.stopped.addEventListener('abort', () => stopping.abort());
      yield* produce({ ...session, view }, options, destinations, first.value, inputs);
    } catch (thrown) {
      failure = thrown;
      if (!stopping.signal.aborted || thrown !== stopping.signal.reason) throw thrown;
    } finally {
      await session.close(failure);
    }
  } finally {
    await inputs.return(undefined);
  }
}
