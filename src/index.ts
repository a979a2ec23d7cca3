/**
 * Lumenflow, a physically based renderer. `render` gives a promise of a picture and `renderRounds` an observable of
 * rounds. The stages are here as functions, and in `lumenflow/operators` as RxJS operators.
 *
 * @packageDocumentation
 */

export type { LoadedScene } from './domain/assets.js';
export { describeProblem, InputError, type Problem, RenderError } from './domain/errors.js';
export type { Aov, Frame } from './domain/frame.js';
export type { Vec3 } from './domain/matrix.js';
export type { AnimationInput } from './domain/scene/animation.js';
export type { CameraInput } from './domain/scene/camera.js';
export type { IntegratorInput, IntegratorName } from './domain/scene/integrator.js';
export type { LightInput } from './domain/scene/light.js';
export type { MaterialInput } from './domain/scene/material.js';
export type { Scene, SceneInput } from './domain/scene/scene.js';
export type { ShapeInput } from './domain/scene/shape.js';
export {
  type Allocation,
  type Batch,
  type Delta,
  EMPTY_STATE,
  type Job,
  type RenderState,
  type Snapshot,
  type SurfaceAov,
  type SurfaceLayers,
  type WorkUnit,
} from './domain/work.js';
export type { Executor, WorkerRate, Workers } from './executors/executor.js';
export { farmPool, serveFarm } from './executors/farm/index.js';
export type { FarmOptions, FarmWorker, WorkerOptions } from './executors/farm/options.js';
export { localPool } from './executors/pool.js';
export type { IntegratorChoice } from './pipeline/auto/choice.js';
export { type ChoiceOptions, chooseIntegrator } from './pipeline/auto/choose.js';
export { readImage, type WriteOptions, writeImage } from './pipeline/files/images.js';
export { writeScene } from './pipeline/files/scene.js';
export { jobOf } from './pipeline/job.js';
export type { OutputOptions, RenderOptions } from './pipeline/options.js';
export type { Progress } from './pipeline/progress.js';
export type { Round } from './pipeline/round.js';
export { type Stages, trace } from './pipeline/stages.js';
export type { Stats } from './pipeline/stats.js';
export { render, renderRounds } from './render.js';
export { buildBvh, type World } from './stages/build-bvh/build-bvh.js';
export { type Comparison, compareFrames, errorMap } from './stages/compare.js';
export { decodeScene } from './stages/decode-scene/decode-scene.js';
export type { SceneOptions, SceneSource } from './stages/decode-scene/options.js';
export type { PostProcessor, PostSpec } from './stages/post-process/contract.js';
export { type PostChain, postProcess } from './stages/post-process/post-process.js';
export { reconstruct } from './stages/reconstruct.js';
export { sampleStreams } from './stages/sample-streams.js';
export { splat } from './stages/splat.js';
export { check, type SceneReport } from './tools/check.js';
export { debugPixel, type PathVertex, type PixelPath } from './tools/debug-pixel.js';
export { type DiffOptions, diff } from './tools/diff.js';
export { type SampledPath, type SampledVertex, samplePaths } from './tools/sample-paths.js';
export { merge, post, type StoredOptions } from './tools/stored.js';
export { animate } from './video/animate.js';
export type { ByteStream, FrameSink, Playback } from './video/encoding/sink.js';
export { videoSink } from './video/encoding/video-sink.js';
export type { AnimateOptions, AnimationFrame } from './video/options.js';
export type { Series } from './video/series.js';
export { type ExploreOptions, explore } from './viewer/explore.js';
export type { Explored } from './viewer/explorer.js';
