// A block-tridiagonal system with 3 × 3 blocks, in double precision.

import { Vec3, vec3, xOf, yOf, zOf } from '../../../math/vector';
import { Records, Slice } from '../../../memory/arrays';
import { borrow, borrowRecords, borrowSlice, mark, release } from '../../../memory/scratch';

@unmanaged
export class Triple {
  x: f64;
  y: f64;
  z: f64;

  set(v: Vec3): void {
    this.x = xOf(v) as f64;
    this.y = yOf(v) as f64;
    this.z = zOf(v) as f64;
  }

  dot(other: Triple): f64 {
    return this.x * other.x + this.y * other.y + this.z * other.z;
  }

  setCross(a: Triple, b: Triple): void {
    this.x = a.y * b.z - a.z * b.y;
    this.y = a.z * b.x - a.x * b.z;
    this.z = a.x * b.y - a.y * b.x;
  }

  addScaled(other: Triple, factor: f64): void {
    this.x += other.x * factor;
    this.y += other.y * factor;
    this.z += other.z * factor;
  }
}

/** Three equations for each vertex: before · δ(i − 1) + own · δ(i) + after · δ(i + 1) = residual. */
@unmanaged
export class BlockSystem {
  vertexCount: i32;
  before: Records<Triple>;
  own: Records<Triple>;
  after: Records<Triple>;
  residual: Slice<f64>;

  setEquation(vertex: i32, row: i32, before: Vec3, own: Vec3, after: Vec3, residual: f32): void {
    const equation = 3 * vertex + row;
    this.before.at(equation).set(before);
    this.own.at(equation).set(own);
    this.after.at(equation).set(after);
    this.residual.set(equation, residual as f64);
  }
}

export function borrowBlockSystem(vertexCount: i32): BlockSystem {
  const system = borrow<BlockSystem>();
  system.vertexCount = vertexCount;
  system.before = borrowRecords<Triple>(3 * vertexCount);
  system.own = borrowRecords<Triple>(3 * vertexCount);
  system.after = borrowRecords<Triple>(3 * vertexCount);
  system.residual = borrowSlice<f64>(3 * vertexCount);
  return system;
}

/** Sets the columns of the adjugate of a vertex's own block, and returns its determinant. */
function adjugate(system: BlockSystem, vertex: i32, columns: Records<Triple>): f64 {
  for (let column = 0; column < 3; column++) {
    const first = system.own.at(3 * vertex + ((column + 1) % 3));
    columns.at(column).setCross(first, system.own.at(3 * vertex + ((column + 2) % 3)));
  }
  return system.own.at(3 * vertex).dot(columns.at(0));
}

/**
 * Eliminates the vertices from the last to the second, by Thomas's algorithm, which uses the system up. Returns the
 * determinant of the whole.
 */
export function eliminate(system: BlockSystem): f64 {
  const start = mark();
  const columns = borrowRecords<Triple>(3);
  let determinant: f64 = 1;
  for (let vertex = system.vertexCount - 1; vertex >= 0; vertex--) {
    const pivot = adjugate(system, vertex, columns);
    determinant *= pivot;
    for (let equation = 3 * vertex - 3; vertex > 0 && equation < 3 * vertex; equation++) {
      for (let column = 0; column < 3; column++) {
        const factor = -system.after.at(equation).dot(columns.at(column)) / pivot;
        system.own.at(equation).addScaled(system.before.at(3 * vertex + column), factor);
        system.residual.set(
          equation,
          system.residual.get(equation) + factor * system.residual.get(3 * vertex + column),
        );
      }
    }
  }
  release(start);
  return determinant;
}

/** δ of the first vertex, after `eliminate`. */
export function firstUnknown(system: BlockSystem): Vec3 {
  const start = mark();
  const columns = borrowRecords<Triple>(3);
  const pivot = adjugate(system, 0, columns);
  const sum = borrow<Triple>();
  sum.set(vec3(0, 0, 0));
  for (let column = 0; column < 3; column++) sum.addScaled(columns.at(column), system.residual.get(column) / pivot);
  const unknown = vec3(sum.x as f32, sum.y as f32, sum.z as f32);
  release(start);
  return unknown;
}
