import type { Film } from '../../../domain/scene/film.js';
import type { Address } from '../../../runtime/heap.js';
import { CameraKind, Layout } from '../../../runtime/layout.generated.js';
import { centeredPlane, type FilmPlane, planarFields } from './planar.js';
import type { CameraOf, View } from './view.js';

export function orthographicPlane(camera: CameraOf<'orthographic'>, film: Film): FilmPlane {
  const { width, height = (width * film.height) / film.width } = camera;
  return centeredPlane(film, width, height);
}

export function packOrthographic(view: View, camera: CameraOf<'orthographic'>, plane: FilmPlane): Address {
  const { fields } = planarFields(view, camera, plane);
  return view.packing.heap.create(Layout.OrthographicCamera, { kind: CameraKind.Orthographic, ...fields });
}
