import {
  determinant,
  invert,
  isInvertible,
  type Matrix,
  normalize,
  transformPoint,
  transformVector,
  transpose,
  type Vec2,
  type Vec3,
} from '../../../domain/matrix.js';
import type { Statement } from './statements.js';

export interface Vertices {
  readonly positions: Vec3[];
  readonly normals: Vec3[];
  readonly uvs: Vec2[];
}

interface Corner {
  readonly position: number;
  readonly uv?: number;
  readonly normal?: number;
}

export interface Face {
  readonly line: Statement;
  readonly corners: readonly Corner[];
  readonly vertices: Vertices;
  /** How many positions had been declared before it. */
  readonly declared: number;
  readonly matrix: Matrix;
}

const CORNER = /^\+?(\d+)(?:\/(\d+)?(?:\/(\d+))?)?$/;

export function readFace(line: Statement, vertices: Vertices, matrix: Matrix): Face | undefined {
  const corners: Corner[] = [];
  for (const word of line.rest()) {
    const indices = CORNER.exec(word)?.map((digits) => (digits === undefined ? undefined : Number(digits)));
    if (!indices) return line.fail(`expected a vertex index, found "${word.slice(0, 40)}"`);
    corners.push({ position: indices[1] ?? 0, uv: indices[2], normal: indices[3] });
  }
  if (corners.length < 3) return line.fail(`needs at least 3 vertices, found ${corners.length}`);
  return { line, corners, vertices, declared: vertices.positions.length, matrix };
}

/** A face whose vertices each have the normal of their own number. */
export function readSmoothFace(line: Statement, vertices: Vertices, matrix: Matrix): Face | undefined {
  const face = readFace(line, vertices, matrix);
  return face && { ...face, corners: face.corners.map(({ position }) => ({ position, normal: position })) };
}

/**
 * The program counts vertices from 0 and its manual from 1. A file follows the manual if it never says 0, and says
 * something that the program would refuse: one past the last vertex, or a form with slashes.
 */
export function firstIndex(faces: readonly Face[]): number {
  const any = (test: (corner: Corner, face: Face) => boolean): boolean =>
    faces.some((face) => face.line.command === 'f' && face.corners.some((corner) => test(corner, face)));
  const countsFromOne =
    !any(({ position }) => position === 0) &&
    any(({ position, uv, normal }, face) => position === face.declared || (uv ?? normal) !== undefined);
  return countsFromOne ? 1 : 0;
}

export const hasNormals = (face: Face): boolean =>
  face.corners.every(({ normal }) => normal !== undefined) && isInvertible(face.matrix);

/** A face's corners as a fan of triangles, whose front stays the front under a mirroring transform. */
function fan({ corners, matrix }: Face): Corner[] {
  const ring = determinant(matrix) < 0 ? [corners[0], ...corners.slice(1).reverse()] : corners;
  return ring.slice(2).flatMap((corner, index) => [ring[0], ring[index + 1], corner]);
}

/** Faces as the fields of one inline mesh, in world space. They all have normals, or none has. */
export function triangulate(faces: readonly Face[], firstOfF: number) {
  const [positions, normals, uvs]: number[][] = [[], [], []];
  for (const face of faces) {
    const { line, vertices, matrix } = face;
    const first = line.command === 'f' ? firstOfF : 0;
    const pick = <T>(table: readonly T[], index: number, what: string, size = table.length): T | undefined =>
      index >= first && index - first < size
        ? table[index - first]
        : line.fail(`there is no ${what} ${index}: ${size} are declared, numbered from ${first}`);
    const forNormals = hasNormals(face) ? transpose(invert(matrix)) : undefined;
    for (const { position, uv, normal = 0 } of fan(face)) {
      const point = pick(vertices.positions, position, 'vertex', face.declared);
      positions.push(...transformPoint(matrix, point ?? [0, 0, 0]));
      uvs.push(...((uv === undefined ? undefined : pick(vertices.uvs, uv, 'texture coordinate')) ?? [0, 0]));
      const direction = forNormals && pick(vertices.normals, normal, 'normal');
      if (direction) normals.push(...normalize(transformVector(forNormals, direction)));
    }
  }
  return { positions, normals: normals.length > 0 ? normals : undefined, uvs: uvs.some(Boolean) ? uvs : undefined };
}
