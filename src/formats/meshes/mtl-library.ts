import type { FileSource } from '../../domain/files.js';
import type { MaterialInput } from '../../domain/scene/material.js';
import { readText } from '../text.js';
import type { MeshContext, MeshFile } from './mesh-file.js';
import { type MtlMap, type MtlMapName, type MtlMaterial, parseMtl } from './mtl.js';
import { mtlToMaterial } from './mtl-material.js';

/** An MTL material and the path of the file that it is in. */
export interface LibraryMaterial extends MtlMaterial {
  readonly library: string;
}

/** Models travel without their author's folders, so a path that leads nowhere is also tried beside the file. */
export async function locateNearby(name: string, from: string, files: FileSource): Promise<string | undefined> {
  const base = name.split(/[\\/]/).at(-1) ?? name;
  for (const candidate of new Set([name, name.replace(/^[\\/]+/, ''), base, `textures/${base}`])) {
    const path = candidate && (await files.locate(candidate, from));
    if (path) return path;
  }
  return undefined;
}

/** The materials, by name, of the `mtllib` statements in the file `from`. A missing library is a warning. */
export async function readMtlLibraries(
  statements: readonly string[],
  from: string,
  { files, warn }: MeshContext,
): Promise<Map<string, LibraryMaterial>> {
  const materials = new Map<string, LibraryMaterial>();
  for (const statement of statements) {
    // A statement holds one name, which may have spaces, or several.
    const several = !(await files.locate(statement, from));
    for (const name of several ? statement.split(/(?<=\.mtl"?)\s+/i) : [statement]) {
      const library = await locateNearby(name.replace(/^"(.*)"$/, '$1'), from, files);
      if (!library) warn({ file: from, message: `cannot find the material library "${name}"; grey stands in` });
      else {
        const text = await readText(files, library);
        for (const material of parseMtl(text, library, warn)) materials.set(material.name, { ...material, library });
      }
    }
  }
  return materials;
}

/** The material with each map's `file` located. A map that is missing is left out, with a warning. */
export async function locateMaps(material: LibraryMaterial, { files, warn }: MeshContext): Promise<LibraryMaterial> {
  const maps: MtlMaterial['maps'] = {};
  for (const [name, map] of Object.entries(material.maps) as [MtlMapName, MtlMap][]) {
    const file = await locateNearby(map.file, material.library, files);
    if (file) maps[name] = { ...map, file };
    else {
      const message = `cannot find the texture "${map.file}"; the material's plain value stands in`;
      warn({ file: material.library, line: map.line, message });
    }
  }
  return { ...material, maps };
}

const PNG_COLOR_TYPE = 25;
const PNG_ALPHA_BIT = 4;
const TGA_PIXEL_BITS = 16;

async function hasAlpha(path: string, files: FileSource): Promise<boolean> {
  const bytes = Buffer.from(await files.read(path));
  if (bytes.toString('latin1', 1, 4) !== 'PNG') return /\.tga$/i.test(path) && bytes[TGA_PIXEL_BITS] === 32;
  return (bytes[PNG_COLOR_TYPE] & PNG_ALPHA_BIT) !== 0 || bytes.subarray(0, bytes.indexOf('IDAT')).includes('tRNS');
}

/** What stands in for each map that has no place in a physical material. */
const UNUSED_MAPS = {
  disp: 'displacement is rendered as a bump map',
  decal: 'decals are left out',
  refl: 'reflection maps are left out; the scene itself is reflected',
} as const;

async function nativeMaterial(written: LibraryMaterial, colored: boolean, context: MeshContext) {
  // Nothing is lit by ambient light, so its map need not exist.
  const { Ka: _ambient, ...wanted } = written.maps;
  const { maps, library } = await locateMaps({ ...written, maps: wanted }, context);
  for (const [name, message] of Object.entries(UNUSED_MAPS)) {
    const map = maps[name as MtlMapName];
    if (map) context.warn({ file: library, line: map.line, message });
  }
  // A cut-out is either a grey picture or the alpha of a coloured one.
  const inAlpha = maps.d && (maps.d.file === maps.Kd?.file || (await hasAlpha(maps.d.file, context.files)));
  const d = maps.d && inAlpha ? { channel: 'm', ...maps.d } : maps.d;
  return mtlToMaterial({ ...written, maps: { ...maps, d } }, colored);
}

/** A native material for each slot of the OBJ file at `path`, where its libraries have one. */
export async function readMtlMaterials(
  path: string,
  { mesh, libraries = [] }: MeshFile,
  context: MeshContext,
): Promise<(MaterialInput | undefined)[]> {
  let hasWarned = false;
  const warn: MeshContext['warn'] = (problem) => {
    hasWarned = true;
    context.warn(problem);
  };
  const known = await readMtlLibraries(libraries, path, { ...context, warn });
  // A library that is missing or unreadable has had its warning, which explains every missing name.
  const lost = hasWarned && known.size === 0;
  const names = mesh.slotNames ?? [''];
  const missing = names.filter((name) => name !== '' && !known.has(name));
  if (missing.length > 0 && !lost) {
    const listed = missing.slice(0, 8).map((name) => JSON.stringify(name));
    context.warn({ file: path, message: `no material library defines ${listed.join(', ')}; grey stands in` });
  }
  const materials: (MaterialInput | undefined)[] = [];
  for (const name of names) {
    const written = known.get(name);
    materials.push(written && (await nativeMaterial(written, mesh.colors !== undefined, context)));
  }
  return materials;
}
