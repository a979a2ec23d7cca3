// Scenes that lie far from the origin, and from a ball that stands there.
import { add, scale } from '../../dist/domain/matrix.js';
import { grey } from './scenes.js';

export const FAR = [1e6, -2e6, 1.5e6];
export const ORIGIN = [0, 0, 0];
export const VAST_GROUND = { type: 'quad', material: grey(0.5), transform: { scale: 2e7 } };
/** A point of that ground. */
export const SPOT = [1e6, 0, -2e6];
export const BALL = { type: 'sphere' };
/** The walls of a closed room that has them give a radiance of 1 everywhere in it. */
export const GLOWING = { material: grey(0.5), emission: { radiance: 0.5 } };
export const FILM = { width: 8, height: 8, filter: { type: 'box' } };

export const placed = (at) => ({ scale: [1.1, 1.1, 1.1], rotate: [10, 25, 0], translate: at });
export const cubeRoom = (at) => ({ type: 'cube', flipNormals: true, ...GLOWING, transform: placed(at) });
export const cameraAt = (at, fields) => ({ position: at, target: add(at, [0.1, 0.2, -1]), ...fields });
export const farRoom = (at = FAR) => ({ camera: cameraAt(at), film: FILM, shapes: [cubeRoom(at), BALL] });

/** A camera that looks at `target` from `distance` away along no axis, and sees a square of side `width` there. */
export function cameraOver(target, distance, width, type = 'perspective') {
  const position = add(target, scale([0.48, 0.6, 0.64], distance));
  const fov = (360 / Math.PI) * Math.atan(width / 2 / distance);
  return type === 'orthographic' ? { type, position, target, width } : { position, target, fov };
}
