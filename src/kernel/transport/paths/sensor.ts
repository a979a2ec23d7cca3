// The ways in which a path gets its vertex at the camera. Its densities are for a ray through any pixel of the window.
import { cameraDensity } from '../../cameras/camera';
import { CameraLink } from '../../cameras/contract';
import { negate, splat, Vec3 } from '../../math/vector';
import { borrow, mark, release } from '../../memory/scratch';
import { Ray } from '../../shapes/surface';
import { view } from '../../work/view';
import { isInView } from '../particles/camera-handler';
import { windowPixels } from '../particles/numbering';
import { borrowEndpoint, Vertex, VertexKind } from './vertex';

function borrowSensor(origin: Vec3, direction: Vec3, reach: f32): Vertex {
  const sensor = borrowEndpoint(VertexKind.Sensor);
  sensor.placeOffSurface(origin);
  sensor.onward = direction;
  sensor.reach = reach;
  sensor.throughput = splat(1);
  sensor.weight = splat(1);
  return sensor;
}

/** Starts a subpath with one of the camera's rays. */
export function sensorOfRay(ray: Ray): Vertex {
  return borrowSensor(ray.origin, ray.direction, ray.reach);
}

/** The sensor's `onwardDensity`, if its ray ends at `point`. */
export function sensorDensity(sensor: Vertex, point: Vec3): f32 {
  const start = mark();
  const ray = borrow<Ray>();
  ray.origin = sensor.position;
  ray.direction = sensor.onward;
  const density = cameraDensity(view.camera, ray, point);
  release(start);
  return density / (windowPixels() as f32);
}

/** The sensor that sees `from` through the point (u, v) of the lens; null if that is out of view. */
export function sampleSensorDirectly(from: Vertex, u: f32, v: f32, link: CameraLink): Vertex | null {
  if (!isInView(from.position, u, v, link)) return null;
  const sensor = borrowSensor(link.target, negate(link.direction), Infinity);
  sensor.onwardDensity = link.density / (windowPixels() as f32);
  return sensor;
}
