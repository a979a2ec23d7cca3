// The ways in which a path gets its vertex at the camera. Its pdfs are for a ray through any pixel of the window.
import { cameraPdf } from '../../cameras/camera';
import { isInView } from '../../film/camera-ray';
import { broadcast, negate, Vec3 } from '../../math/vector';
import { borrow, mark, release } from '../../memory/scratch';
import { CameraLink } from '../../records/camera';
import { Ray } from '../../records/ray';
import { view } from '../../records/view';
import { windowPixels } from '../particles/numbering';
import { borrowEndpoint, Vertex, VertexKind } from './vertex';

function borrowSensor(origin: Vec3, direction: Vec3, tMax: f32): Vertex {
  const sensor = borrowEndpoint(VertexKind.Sensor);
  sensor.placeOffSurface(origin);
  sensor.onward = direction;
  sensor.tMax = tMax;
  sensor.throughput = broadcast(1);
  sensor.weight = broadcast(1);
  return sensor;
}

/** Starts a subpath with one of the camera's rays. */
export function sensorOfRay(ray: Ray): Vertex {
  return borrowSensor(ray.origin, ray.direction, ray.tMax);
}

/** The sensor's `onwardPdf`, if its ray ends at `point`. */
export function sensorPdf(sensor: Vertex, point: Vec3): f32 {
  const start = mark();
  const ray = borrow<Ray>();
  ray.origin = sensor.position;
  ray.direction = sensor.onward;
  const pdf = cameraPdf(view.camera, ray, point);
  release(start);
  return pdf / (windowPixels() as f32);
}

/** The sensor that sees `from` through the point (u, v) of the lens; null if that is out of view. */
export function sampleSensorDirectly(from: Vertex, u: f32, v: f32, link: CameraLink): Vertex | null {
  if (!isInView(from.position, u, v, link)) return null;
  const sensor = borrowSensor(link.target, negate(link.direction), Infinity);
  sensor.onwardPdf = link.pdf / (windowPixels() as f32);
  return sensor;
}
