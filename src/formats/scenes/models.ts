import { right } from 'fp-ts/lib/Either.js';
import type { Mesh } from '../../domain/assets.js';
import { type CheckedTask, catching } from '../../domain/checked.js';
import type { Place } from '../../domain/errors.js';
import { once } from '../../domain/once.js';
import { faceNormals } from '../meshes/face-normals.js';
import type { MeshContext, MeshFile } from '../meshes/mesh-file.js';
import type { MtlMapName } from '../meshes/mtl.js';
import { type LibraryMaterial, locateMaps, readMtlLibraries } from '../meshes/mtl-library.js';
import { readMesh } from '../meshes/read-mesh.js';
import type { Diagnostics } from './diagnostics.js';
import type { SceneFile } from './importer.js';

export interface Model {
  /** Its key among the embedded meshes, and the path of its file. */
  readonly path: string;
  /** The material name of each slot; empty where the file gives none. */
  readonly slotNames: readonly string[];
  readonly libraries: readonly string[];
}

/** The mesh files of a renderer that takes a triangle's front from its normals and gives MTL a meaning of its own. */
export class Models {
  readonly embedded = new Map<string, Mesh>();
  private readonly known = new Map<string, Promise<Model | undefined>>();

  constructor(
    private readonly file: SceneFile,
    private readonly diagnostics: Diagnostics,
    private readonly reader: (path: string, context: MeshContext) => CheckedTask<MeshFile> = readMesh,
  ) {}

  /** Reads each file once. Undefined after a fault, which is in the diagnostics. */
  async read(name: string, place: Place): Promise<Model | undefined> {
    const path = await this.file.files.locate(name, this.file.path);
    if (path === undefined) return this.diagnostics.fail(place, `cannot find the mesh "${name}"`);
    return once(this.known, path, async () => {
      const read = await this.diagnostics.gather(place, this.reader(path, this.file));
      if (read) this.embedded.set(path, faceNormals(read.mesh));
      return read && { path, slotNames: read.mesh.slotNames ?? [''], libraries: read.libraries ?? [] };
    });
  }

  /** The materials in the `libraries` that the file at `path` names, each with those of the `maps` that exist. */
  async materials(
    { path, libraries }: Pick<Model, 'path' | 'libraries'>,
    maps: readonly MtlMapName[],
  ): Promise<LibraryMaterial[]> {
    const written = await this.diagnostics.gather(
      { file: path },
      catching(() => readMtlLibraries(libraries, path, this.file).then(right)),
    );
    const materials: LibraryMaterial[] = [];
    for (const material of written?.values() ?? []) {
      const used: LibraryMaterial['maps'] = {};
      for (const [name, map] of Object.entries(material.maps)) {
        const place = { file: material.library, line: map.line };
        if (maps.includes(name as MtlMapName)) used[name as MtlMapName] = map;
        else
          this.diagnostics.warn(place, `the ${name} map is ignored, as it is by the renderer that this scene is for`);
      }
      materials.push(await locateMaps({ ...material, maps: used }, this.file));
    }
    return materials;
  }
}
