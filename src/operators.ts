/**
 * The stages of a render as RxJS operators, for pipes of your own.
 *
 * ```ts
 * of('scene.xml').pipe(
 *   decodeScene(),
 *   buildBvh(),
 *   rounds({
 *     stop: { time: 60 },
 *     batch: pipe(sampleStreams(), trace(), splat()),
 *     publish: [checkpoint('scene.ckpt'), reconstruct(), postProcess(['denoise']), writeImages(['scene.png'])],
 *   }),
 * );
 * ```
 *
 * @packageDocumentation
 */

export type { BatchRequest, BatchResult, PlannedBatch, TracedBatch } from './pipeline/batch.js';
export { buildBvh } from './pipeline/operators/build-bvh.js';
export { type CheckpointOptions, checkpoint } from './pipeline/operators/checkpoint.js';
export { decodeScene } from './pipeline/operators/decode-scene.js';
export { postProcess } from './pipeline/operators/post-process.js';
export { reconstruct } from './pipeline/operators/reconstruct.js';
export { type RoundsOptions, rounds } from './pipeline/operators/rounds.js';
export { sampleStreams } from './pipeline/operators/sample-streams.js';
export { splat } from './pipeline/operators/splat.js';
export { trace } from './pipeline/operators/trace.js';
export { type WriteImagesOptions, writeImages } from './pipeline/operators/write-images.js';
export { writeStats } from './pipeline/operators/write-stats.js';
export type { Step } from './pipeline/step.js';
export type { StopOptions } from './pipeline/stop-rules.js';
export { encodeVideo, type Pictured, type VideoOptions } from './video/encode-video.js';
export { frames } from './video/frames.js';
