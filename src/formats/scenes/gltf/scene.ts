import type { Mesh } from '../../../domain/assets.js';
import type { LightInput } from '../../../domain/scene/light.js';
import type { ShapeInput } from '../../../domain/scene/shape.js';
import type { ImportedScene, SceneFile } from '../importer.js';
import { isLamp, studioLights } from '../studio.js';
import { durationOf, inPose, movedBy, posesOf } from './animation.js';
import type { GltfAsset } from './asset.js';
import { cameraOf } from './camera.js';
import { withGltf } from './document.js';
import { lightsOf, needExposure } from './lights.js';
import { collectModels } from './models.js';
import { type PosedNodes, poseNodes } from './nodes.js';
import { type NamedAppearance, planModels } from './plan.js';

/** With a camera the file is a finished scene, and any emission may be its light. Without one it is a model on show. */
function lightsItself(appearances: readonly NamedAppearance[], hasCamera: boolean): boolean {
  const emissive = appearances.filter(({ material }) => material.emission);
  if (emissive.length === 0) return false;
  // An unlit material is a label or a backdrop.
  const lamps = emissive.filter(({ material }) => material.type !== 'black' && (hasCamera || isLamp(material)));
  return lamps.length > 0 || (hasCamera && emissive.length === appearances.length);
}

/** What decides whether a scene gets the studio's lights and an automatic exposure. */
interface Lighting {
  readonly lights: readonly LightInput[];
  readonly appearances: readonly NamedAppearance[];
}

function lightingOf(asset: GltfAsset): Lighting {
  const posed = poseNodes(asset);
  return { lights: lightsOf(asset, posed), appearances: planModels(asset, posed).appearances };
}

/** `brightest` is given if the lighting is animated: a lamp that goes out must not bring in the studio's. */
function posedScene(asset: GltfAsset, posed: PosedNodes, brightest?: Lighting): ImportedScene {
  const { models, appearances, images } = collectModels(asset, posed);
  if (models.length === 0) asset.warn('the scene has no triangles to show');
  const embedded = new Map<string, Mesh | Uint8Array>(images);
  const prototypes: Record<string, ShapeInput[]> = {};
  const shapes = models.flatMap(({ name, parts, placements, moves }): ShapeInput[] => {
    const meshes = parts.map(({ mesh, appearance: { name: material, interior } }) => {
      const file = `${asset.path}#mesh${embedded.size - images.size}`;
      embedded.set(file, mesh);
      return { type: 'mesh', name, file, material, ...(interior && { interior }) } as const;
    });
    // What moves gets a tree of its own, so that the next frame need not build the tree of all the rest again.
    if (placements.length === 1 && !moves)
      return meshes.map((mesh) => ({ ...mesh, transform: { matrix: placements[0] } }));
    prototypes[name] = meshes;
    return placements.map((matrix) => ({ type: 'instance', of: name, transform: { matrix } }));
  });
  const view = cameraOf(asset, posed);
  const own = lightsOf(asset, posed);
  const peak = brightest ?? { lights: own, appearances };
  const lights =
    peak.lights.length > 0 || lightsItself(peak.appearances, view.camera !== undefined) ? own : studioLights();
  const materials = Object.fromEntries(appearances.map(({ name, material }) => [name, material]));
  const exposure = needExposure(peak.lights) ? 'auto' : undefined;
  return { scene: { ...view, materials, prototypes, shapes, lights, exposure }, embedded };
}

function toScene(asset: GltfAsset): ImportedScene {
  const { now, brightest } = posesOf(asset);
  const duration = durationOf(asset);
  const lighting = brightest.size > 0 ? inPose(brightest, () => lightingOf(asset)) : undefined;
  return { ...inPose(now, () => posedScene(asset, poseNodes(asset, movedBy(now)), lighting)), duration };
}

export const readGltfScene = (file: SceneFile): Promise<ImportedScene> => withGltf(file, toScene);
