import { map } from 'fp-ts/lib/TaskEither.js';
import type { Mesh } from '../../domain/assets.js';
import type { MaterialInput } from '../../domain/scene/material.js';
import type { MeshFile } from '../meshes/mesh-file.js';
import { meshFormat } from '../meshes/mesh-format.js';
import { readMesh } from '../meshes/read-mesh.js';
import type { ImportedScene, Importer } from './importer.js';
import { isLamp, studioLights } from './studio.js';

const CLAY: MaterialInput = { type: 'lambert', albedo: 0.7 };

/** Smooth enough for a scan or a rounded part, while a machined edge stays sharp. */
const CREASE_ANGLE = 40;

function sceneOf(path: string, { mesh, materials = [], libraries, parts = 1 }: MeshFile): ImportedScene {
  const own = materials.map((material) => material ?? CLAY);
  // Only OBJ, the format with libraries, can say which faces are flat.
  const smoothed = libraries ? {} : ({ shading: 'smooth', creaseAngle: CREASE_ANGLE } as const);
  const common = { type: 'mesh', material: CLAY, ...smoothed } as const;
  const key = `${path}#mesh`;
  const first = { ...common, file: key, ...(own.length > 0 && { materials: own }) };
  const others = Array.from({ length: parts - 1 }, (_, index) => ({ ...common, file: path, part: index + 1 }));
  return {
    scene: { shapes: [first, ...others], lights: own.some(isLamp) ? [] : studioLights() },
    embedded: new Map<string, Mesh>([[key, mesh]]),
  };
}

/** A mesh file on its own, with its own materials. It has no camera, so it is framed like any such scene. */
export const bareModel: Importer = {
  name: 'OBJ, PLY, STL',
  recognizes: (_text, bytes) => ![undefined, 'gltf'].includes(meshFormat(bytes)),
  read: ({ path, files, warn }) =>
    map((model: MeshFile) => sceneOf(path, model))(readMesh(path, { files, warn, ownMaterials: true })),
};
