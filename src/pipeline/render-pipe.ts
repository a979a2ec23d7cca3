// The pipe that `render` runs, and that `animate` and `explore` run for each of their pictures.
import { type OperatorFunction, pipe, tap } from 'rxjs';
import type { World } from '../stages/build-bvh/build-bvh.js';
import type { SceneSource } from '../stages/decode-scene/options.js';
import { refuseInputs } from './files/outputs.js';
import { buildBvh } from './operators/build-bvh.js';
import type { CheckpointOptions } from './operators/checkpoint.js';
import { checkpoint } from './operators/checkpoint.js';
import { decodeScene } from './operators/decode-scene.js';
import { postProcess } from './operators/post-process.js';
import { reconstruct } from './operators/reconstruct.js';
import { type RoundsOptions, rounds } from './operators/rounds.js';
import { sampleStreams } from './operators/sample-streams.js';
import { splat } from './operators/splat.js';
import { trace } from './operators/trace.js';
import { writeImages } from './operators/write-images.js';
import { writeStats } from './operators/write-stats.js';
import type { RenderOptions } from './options.js';
import type { Round } from './round.js';
import type { Step } from './step.js';

export interface PipeOptions
  extends RenderOptions,
    CheckpointOptions,
    Pick<RoundsOptions, 'workers' | 'warnings' | 'until'> {
  /** Shows each round on the live page. */
  readonly show?: Step;
}

export function renderScene(options: PipeOptions): OperatorFunction<SceneSource, Round> {
  const { stages = {} } = options;
  return pipe(
    decodeScene(options, stages.decodeScene),
    tap((loaded) => refuseInputs(loaded, options)),
    buildBvh(options, stages.buildBvh),
    renderWorld(options, outputSteps(options)),
  );
}

export function renderWorld(options: PipeOptions, outputs: readonly Step[]): OperatorFunction<World, Round> {
  const { stages = {}, show, checkpoint: file } = options;
  return rounds({
    ...options,
    batch: pipe(sampleStreams(stages.sampleStreams), trace(stages.trace), splat(stages.splat)),
    publish: [
      show,
      file === undefined ? undefined : checkpoint(file, options),
      reconstruct(stages.reconstruct),
      ...outputs,
    ],
  });
}

export function outputSteps(options: RenderOptions): Step[] {
  const { stages = {}, post, outputs, exposure, stats } = options;
  return [
    postProcess(post, options, stages.postProcess),
    writeImages(outputs, { ...options, exposed: exposure !== undefined }, stages.postProcess),
    ...(stats === undefined ? [] : [writeStats(stats)]),
  ];
}
