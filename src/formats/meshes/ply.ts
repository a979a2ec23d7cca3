import type { Mesh } from '../../domain/assets.js';
import type { Vec3 } from '../../domain/matrix.js';
import type { MaterialInput } from '../../domain/scene/material.js';
import { decodeSrgb } from '../../domain/srgb.js';
import type { ByteWindow } from './byte-window.js';
import { checkSize, checkUvSets } from './check-mesh.js';
import { Integers, Reals } from './growing.js';
import { type MeshContext, type MeshFile, slotOf } from './mesh-file.js';
import { locateNearby } from './mtl-library.js';
import {
  ORIGIN_COMMENT,
  type PlyElement,
  type PlyHeader,
  type PlyProperty,
  readPlyHeader,
  SLOT_COMMENT,
} from './ply-header.js';
import { type PlyValues, plyValues } from './ply-values.js';
import { Polygons, pushFanCorner } from './polygons.js';
import { TextScanner } from './text-scanner.js';
import { ATTRIBUTES, type Attribute, narrowPositions, withCornerValues } from './vertices.js';

/** The names that each attribute's properties go by. We write the first. */
export const PLY_NAMES: Readonly<Record<Attribute, readonly string[]>> = {
  positions: ['x y z'],
  normals: ['nx ny nz', 'normal_x normal_y normal_z'],
  uvs: ['s t', 'u v', 'texture_u texture_v', 'texture_s texture_t'],
  colors: ['red green blue', 'r g b', 'diffuse_red diffuse_green diffuse_blue'],
  alphas: ['alpha', 'a', 'diffuse_alpha'],
  tangents: ['tangent_x tangent_y tangent_z tangent_w'],
};

/** The names of the properties of the UV sets from 1 on. */
export const uvSetNames = (set: number): string => `s${set} t${set}`;

/** Single values that are collected from each row of an element. */
interface Columns {
  readonly indices: readonly number[];
  readonly list: Reals;
}

function findColumns({ properties }: PlyElement, spellings: readonly string[]): Columns | undefined {
  const indexOf = (name: string) => properties.findIndex((property) => property.name === name && !property.lengthType);
  const indices = spellings.map((names) => names.split(' ').map(indexOf)).find((found) => !found.includes(-1));
  return indices && { indices, list: new Reals() };
}

function findExtraUvs(element: PlyElement): Columns[] {
  const sets: Columns[] = [];
  for (;;) {
    const found = findColumns(element, [uvSetNames(sets.length + 1)]);
    if (!found) return sets;
    sets.push(found);
  }
}

/** Colours and alphas that are whole numbers span their type's range, and such colours are sRGB. Floats are linear. */
function valuesOf(name: Attribute, { properties }: PlyElement, { indices, list }: Columns): Float32Array {
  const { kind, bytes } = properties[indices[0]].type;
  const values = new Float32Array(list.values);
  if (kind === 'float') return values;
  const white = bytes === 2 ? 65535 : 255;
  if (name === 'colors') return values.map((value) => decodeSrgb(value / white));
  return name === 'alphas' ? values.map((value) => value / white) : values;
}

/** Stanford PLY, an element at a time. */
class PlyParser {
  private readonly vertexCount: number;
  private vertices: Partial<Pick<Mesh, Attribute | 'extraUvs' | 'origin'>> = {};
  private readonly indices = new Integers();
  private readonly polygons = new Polygons();
  /** The row that each triangle came from. */
  private readonly faceOfTriangle = new Integers();
  private readonly cornerUvs = new Reals();
  private readonly cornerUvPicks = new Integers();
  private faceColors?: Float32Array;
  private faceAlphas?: Float32Array;
  private faceSlots?: Float64Array;

  constructor(
    private readonly header: PlyHeader,
    private readonly window: ByteWindow,
    private readonly values: PlyValues,
  ) {
    const countOf = (name: string) => header.elements.find((element) => element.name === name)?.count ?? 0;
    this.vertexCount = countOf('vertex');
    checkSize(window.path, countOf('face'), this.vertexCount);
  }

  async readElement(element: PlyElement): Promise<void> {
    if (element.name === 'vertex' && !this.vertices.positions) await this.readVertices(element);
    else if (element.name === 'face') await this.readFaces(element);
    else if (element.name === 'tristrips') {
      await this.readRows(element, [], (property, length) => this.readStrips(property, length));
    } else await this.readRows(element, []);
  }

  private async readRows(
    { name, count, properties }: PlyElement,
    wanted: readonly (Columns | undefined)[],
    readList = (property: PlyProperty, length: number, _row: number): void => this.skipList(property, length),
  ): Promise<void> {
    if (properties.length === 0) return;
    const { values } = this;
    const columns = wanted.filter((found) => found !== undefined);
    const row = new Float64Array(properties.length);
    const found = await this.window.records(count, (index) => {
      for (let at = 0; at < properties.length; at++) {
        const property = properties[at];
        row[at] = values.next(property.lengthType ?? property.type);
        if (!property.lengthType) continue;
        if (!Number.isInteger(row[at]) || row[at] < 0) values.fail(`${name} ${index} has a list of length ${row[at]}`);
        readList(property, row[at], index);
      }
      for (const { indices, list } of columns) for (const at of indices) list.push(row[at]);
    });
    if (found < count) values.fail(`the file is cut off after ${found} of ${count} "${name}" elements`);
  }

  private skipList({ type }: PlyProperty, length: number): void {
    for (let entry = 0; entry < length; entry++) this.values.next(type);
  }

  private async readVertices(element: PlyElement): Promise<void> {
    const columns = ATTRIBUTES.map((name) => findColumns(element, PLY_NAMES[name]));
    const positions = columns[ATTRIBUTES.indexOf('positions')];
    if (!positions) this.window.fail('the "vertex" element needs the properties x, y and z');
    const extraUvs = findExtraUvs(element);
    await this.readRows(element, [...columns, ...extraUvs]);
    if (extraUvs.length > 0) this.vertices = { extraUvs: extraUvs.map((set) => valuesOf('uvs', element, set)) };
    const precise = this.header.encoding === 'ascii' || element.properties[positions.indices[0]].type.bytes === 8;
    ATTRIBUTES.forEach((name, at) => {
      const found = columns[at];
      if (!found) return;
      const read =
        found === positions && precise
          ? narrowPositions(found.list.values)
          : { [name]: valuesOf(name, element, found) };
      this.vertices = { ...this.vertices, ...read };
    });
  }

  private async readFaces(element: PlyElement): Promise<void> {
    const lists = element.properties.filter((property) => property.lengthType);
    const corners = lists.find(({ name }) => name.startsWith('vertex_ind')) ?? lists[0];
    const uvs = lists.find(({ name }) => name === 'texcoord');
    const colors = findColumns(element, PLY_NAMES.colors);
    const alphas = colors && findColumns(element, PLY_NAMES.alphas);
    const slots = findColumns(element, ['material_index', 'texnumber']);
    await this.readRows(element, [colors, alphas, slots], (property, length, row) => {
      if (property === corners && length >= 3) {
        this.readPolygon(property, length);
        if (colors || slots) this.faceOfTriangle.pad(this.indices.length / 3, row);
      } else if (property === uvs && length >= 6 && length % 2 === 0) this.readCornerUvs(property, length / 2);
      else this.skipList(property, length);
      if (property === uvs && length === 0) this.cornerUvPicks.pad(this.indices.length, -1);
    });
    this.faceColors = colors && valuesOf('colors', element, colors);
    this.faceAlphas = alphas && valuesOf('alphas', element, alphas);
    this.faceSlots = slots?.list.values;
  }

  private checkedIndex(index: number): number {
    if (index >>> 0 === index && index < this.vertexCount) return index;
    return this.values.fail(`a face uses vertex ${index}, but the file has ${this.vertexCount}, counted from 0`);
  }

  private readPolygon({ type }: PlyProperty, size: number): void {
    this.polygons.add(this.indices.length, size);
    for (let corner = 0; corner < size; corner++) {
      pushFanCorner(this.indices, corner, this.checkedIndex(this.values.next(type)));
    }
    checkSize(this.window.path, this.indices.length / 3);
  }

  private readCornerUvs({ type }: PlyProperty, size: number): void {
    for (let corner = 0; corner < size; corner++) {
      pushFanCorner(this.cornerUvPicks, corner, this.cornerUvs.length / 2);
      this.cornerUvs.push(this.values.next(type));
      this.cornerUvs.push(this.values.next(type));
    }
  }

  /** Strips of triangles that face alternate ways, parted by −1. */
  private readStrips({ type }: PlyProperty, length: number): void {
    let [a, b, run] = [0, 0, 0];
    for (let entry = 0; entry < length; entry++) {
      const c = this.values.next(type);
      run = c === -1 ? 0 : run + 1;
      if (run >= 3) for (const index of run % 2 ? [a, b, c] : [b, a, c]) this.indices.push(this.checkedIndex(index));
      [a, b] = [b, c];
    }
  }

  finish(warn: (message: string) => void): Mesh {
    const { positions = this.window.fail('has no "vertex" element') } = this.vertices;
    const { faceColors, faceAlphas, faceSlots, faceOfTriangle, cornerUvPicks } = this;
    const indices = this.indices.values;
    const textured = this.cornerUvs.length > 0;
    if (textured && cornerUvPicks.length !== indices.length) this.window.fail('"texcoord" needs two numbers a corner');
    this.polygons.recut(positions, textured ? [indices, cornerUvPicks.values] : [indices], warn);
    faceOfTriangle.pad(faceColors || faceSlots ? indices.length / 3 : 0, 0);
    const slots = faceSlots && Uint16Array.from(faceOfTriangle.values, (face) => slotOf(faceSlots[face]));
    const mesh = { ...this.vertices, positions, indices: new Uint32Array(indices), ...(slots && { slots }) };
    checkUvSets(this.window.path, mesh);
    const byFace = (values?: Float32Array) =>
      values && !mesh.colors
        ? { values, picks: indices.map((_, corner) => faceOfTriangle.at(Math.floor(corner / 3))) }
        : undefined;
    return withCornerValues(mesh, {
      uvs: textured ? { values: this.cornerUvs.values, picks: cornerUvPicks.values } : undefined,
      colors: byFace(faceColors),
      alphas: byFace(faceAlphas),
    });
  }
}

const commented = ({ comments }: PlyHeader, prefix: string): string[] =>
  comments.filter((comment) => comment.startsWith(prefix)).map((comment) => comment.slice(prefix.length).trim());

/** What `encodeMesh` keeps in comments. */
function ownFields(header: PlyHeader, window: ByteWindow): Pick<Mesh, 'origin' | 'slotNames'> {
  const parsed = <T>(prefix: string, isValid: (value: unknown) => value is T): T[] =>
    commented(header, prefix).map((json) => {
      try {
        const value: unknown = JSON.parse(json);
        if (isValid(value)) return value;
      } catch {
        // Reported below, like a value of the wrong type.
      }
      return window.fail(`the comment "${prefix.trim()}" is damaged`);
    });
  const [origin] = parsed(
    ORIGIN_COMMENT,
    (value): value is Vec3 => Array.isArray(value) && value.length === 3 && value.every(Number.isFinite),
  );
  const slotNames = parsed(SLOT_COMMENT, (value) => typeof value === 'string');
  return { ...(origin && { origin }), ...(slotNames.length > 0 && { slotNames }) };
}

/** Scanners and MeshLab name their images in comments, one for each `texnumber`. */
async function textureMaterials(header: PlyHeader, path: string, { files, warn }: MeshContext) {
  const materials: (MaterialInput | undefined)[] = [];
  for (const name of commented(header, 'TextureFile ')) {
    const file = await locateNearby(name, path, files);
    if (!file) warn({ file: path, message: `cannot find the texture "${name}"; a plain colour stands in` });
    materials.push(file ? { type: 'lambert', albedo: { type: 'bitmap', file } } : undefined);
  }
  return materials;
}

export async function readPly(window: ByteWindow, context: MeshContext): Promise<MeshFile> {
  await window.startText();
  const text = new TextScanner(window);
  const header = readPlyHeader(text);
  const parser = new PlyParser(header, window, plyValues(header, window, text));
  for (const element of header.elements) {
    // All the strips of a model are often one row, which has to be in the window whole.
    if (element.name === 'tristrips') await window.fill(Infinity);
    await parser.readElement(element);
  }
  const surface = parser.finish((message) => context.warn({ file: window.path, message }));
  const mesh = { ...surface, ...ownFields(header, window) };
  if (!context.ownMaterials || !mesh.uvs) return { mesh };
  return { mesh, materials: await textureMaterials(header, window.path, context) };
}
