import type { Address } from '../../kernel/heap.js';
import { CameraKind, Layout } from '../../kernel/layout.generated.js';
import { centeredPlane, planarFields } from './planar.js';
import type { CameraOf, View } from './view.js';

export function packOrthographic(view: View, camera: CameraOf<'orthographic'>): Address {
  const { width, height = (width * view.film.height) / view.film.width } = camera;
  const { fields } = planarFields(view, camera, centeredPlane(view, width, height));
  return view.packing.heap.create(Layout.OrthographicCamera, { kind: CameraKind.Orthographic, ...fields });
}
