import { Task } from '../../records/task';

/** What is found in one pixel. Light counts by the mean over its channels. */
@unmanaged
export class ConnectionSurvey {
  /** An empty one, which the host provides since paths read it. */
  task: Task;
  brightness: f32;
  /** Of one path that makes specular connections. */
  variance: f32;
  /** What it would have besides if it made none. */
  savedVariance: f32;
}
