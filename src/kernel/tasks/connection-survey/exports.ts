// Measures what specular connections gain in one pixel of the view that `surveyView` has chosen.
import { PathTracer } from '../../integrators/path/state';
import { finishPath, startPath, TracedPath } from '../../integrators/path/tracer';
import { square } from '../../math/scalar';
import { average } from '../../math/vector';
import { borrow, mark, release } from '../../memory/scratch';
import { Interaction } from '../../records/interaction';
import { CameraSample } from '../../records/ray';
import { Sampler } from '../../records/sampler';
import { useTask } from '../../records/task';
import { useTime } from '../../records/time';
import { view } from '../../records/view';
import { borrowSampler, StreamUse, startSample } from '../../sampling/sampler';
import { resetCounters } from '../../work/counters';
import { startCameraSample } from '../pixel';
import { ConnectionSurvey } from './answer';

/** Returns the light of one path, and adds half of the variance that its connections save to the answer. */
function surveyPath(x: i32, y: i32, index: u32, sampler: Sampler, answer: ConnectionSurvey): f32 {
  const sample = borrow<CameraSample>();
  const path = borrow<TracedPath>();
  const vertex = borrow<Interaction>();
  startSample(sampler, StreamUse.Survey, y * view.filmWidth + x, index);
  startCameraSample(sample, x, y, sampler);
  path.begin(changetype<PathTracer>(view.integrator), sample, sampler);
  if (sample.weight > 0 && startPath(path, vertex)) finishPath(path, vertex, vertex);
  answer.savedVariance += 0.5 * path.savedVariance;
  return average(sample.radiance);
}

/** Fills in a `ConnectionSurvey` from two paths. */
export function surveyConnections(address: usize, x: i32, y: i32): void {
  const answer = changetype<ConnectionSurvey>(address);
  const start = mark();
  const sampler = borrowSampler(view.sampler);
  // Renders of all seeds then decide alike.
  sampler.seed = 0;
  useTask(answer.task);
  resetCounters();
  answer.savedVariance = 0;
  const first = surveyPath(x, y, 0, sampler, answer);
  const second = surveyPath(x, y, 1, sampler, answer);
  answer.brightness = 0.5 * (first + second);
  answer.variance = 0.5 * square(first - second);
  useTime(0);
  release(start);
}
