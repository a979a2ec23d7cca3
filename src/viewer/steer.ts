import { clamp } from '../domain/clamp.js';
import { decodeOrThrow } from '../domain/codec/decode.js';
import { tidy } from '../domain/codec/tidy.js';
import {
  add,
  column,
  cross,
  degrees,
  dot,
  length,
  normalize,
  scale,
  subtract,
  translation,
  type Vec3,
} from '../domain/matrix.js';
import { type Camera, camera as cameraCodec, cameraToWorld } from '../domain/scene/camera.js';
import { writeJson } from '../formats/scenes/write-json.js';
import { isAimed, moveCamera, type Orbit, turnAbout } from '../stages/orbit.js';
import type { Move } from './protocol.js';

/** Degrees that the camera keeps from the poles, where it would turn over. */
const POLE = 1;
/** Enough for any picture, and few enough to read. */
const DIGITS = 9;

/** A camera and the line that it circles. */
export interface Viewpoint extends Orbit {
  readonly camera: Camera;
}

const positionOf = (camera: Camera): Vec3 => column(cameraToWorld(camera), 3);

function tilted(camera: Camera, { pivot, axis }: Orbit, angle: number): Camera {
  const back = normalize(subtract(positionOf(camera), pivot));
  const fromPole = degrees(Math.acos(clamp(dot(back, axis), -1, 1)));
  const allowed = fromPole - clamp(fromPole - angle, POLE, 180 - POLE);
  const side = cross(back, axis);
  if (angle === 0 || length(side) === 0) return camera;
  const moved = moveCamera(camera, turnAbout({ pivot, axis: side }, allowed));
  return isAimed(camera) ? { ...moved, up: camera.up } : moved;
}

/** Parallel rays see the same from any distance, so there the view's width changes instead. */
function dollied(camera: Camera, pivot: Vec3, factor: number): Camera {
  if (camera.type === 'orthographic') {
    return { ...camera, width: factor * camera.width, height: camera.height && factor * camera.height };
  }
  const moved = moveCamera(camera, translation(scale(subtract(positionOf(camera), pivot), factor - 1)));
  return isAimed(camera) ? { ...moved, target: camera.target } : moved;
}

/** Throws if no valid camera results, as when it reaches its target. */
export function steer(from: Viewpoint, { turn = 0, tilt = 0, dolly = 0, right = 0, up = 0 }: Move): Viewpoint {
  const turned = tilted(moveCamera(from.camera, turnAbout(from, turn)), from, tilt);
  const camera = dollied(turned, from.pivot, 2 ** dolly);
  const pose = cameraToWorld(camera);
  const distance = length(subtract(positionOf(camera), from.pivot));
  const along = (axis: number, share: number): Vec3 => scale(normalize(column(pose, axis)), share * distance);
  const offset = add(along(0, right), along(1, up));
  return {
    ...from,
    pivot: add(from.pivot, offset),
    camera: decodeOrThrow(cameraCodec, moveCamera(camera, translation(offset))),
  };
}

/** As a scene file's `camera`, without the fields that are at their defaults. */
export function cameraText(camera: Camera): string {
  const shorten = (_: string, value: unknown): unknown =>
    typeof value === 'number' ? Number(value.toPrecision(DIGITS)) : value;
  return writeJson(tidy(cameraCodec, JSON.parse(JSON.stringify(camera, shorten)))).trimEnd();
}
