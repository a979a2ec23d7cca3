import { Integers } from './growing.js';

/** Point-in-triangle tests that one file may take, a second or so. Ear clipping is quadratic or worse. */
const TEST_BUDGET = 2e8;

/** A polygon seen along its normal, so that its corners run counter-clockwise. */
class Outline {
  x = new Float64Array(0);
  y = new Float64Array(0);
  size = 0;

  /** Drops the axis along which Newell's normal is longest. */
  project(positions: ArrayLike<number>, vertexOf: (corner: number) => number, size: number): void {
    if (size > this.x.length) [this.x, this.y] = [new Float64Array(size), new Float64Array(size)];
    this.size = size;
    let largest = 0;
    let across = 0;
    for (let u = 0; u < 3; u++) {
      const v = (u + 1) % 3;
      let area = 0;
      for (let corner = 0, a = 3 * vertexOf(size - 1); corner < size; corner++) {
        const b = 3 * vertexOf(corner);
        area += (positions[a + u] - positions[b + u]) * (positions[a + v] + positions[b + v]);
        a = b;
      }
      if (Math.abs(area) > Math.abs(largest)) {
        largest = area;
        across = u;
      }
    }
    for (let corner = 0; corner < size; corner++) {
      const at = 3 * vertexOf(corner);
      this.x[corner] = positions[at + across] * Math.sign(largest);
      this.y[corner] = positions[at + ((across + 1) % 3)];
    }
  }

  /** Twice the signed area of three corners: positive for a left turn. */
  turn(a: number, b: number, c: number): number {
    const { x, y } = this;
    return (x[b] - x[a]) * (y[c] - y[a]) - (y[b] - y[a]) * (x[c] - x[a]);
  }

  /** Whether the fan about the first corner covers the polygon, which it does if no blade is turned over. */
  isFan(): boolean {
    for (let corner = 2; corner < this.size; corner++) if (this.turn(0, corner - 1, corner) < 0) return false;
    return true;
  }

  /** Whether corner `p` is in the triangle. One that coincides with a corner of it, as at a bridge to a hole, is not. */
  covers(a: number, b: number, c: number, p: number): boolean {
    if (this.turn(a, b, p) < 0 || this.turn(b, c, p) < 0 || this.turn(c, a, p) < 0) return false;
    return ![a, b, c].some((corner) => this.x[corner] === this.x[p] && this.y[corner] === this.y[p]);
  }
}

/** Three corners for each of the outline's `size − 2` triangles (Meisters 1975), or undefined if the budget runs out. */
function clipEars(outline: Outline, budget: { tests: number }): number[] | undefined {
  const { size } = outline;
  const next = Array.from({ length: size }, (_, corner) => (corner + 1) % size);
  const previous = next.map((_, corner) => (corner + size - 1) % size);
  const isConvex = (corner: number): boolean => outline.turn(previous[corner], corner, next[corner]) > 0;
  // Only a corner that is not convex can be the first to reach into an ear.
  const dents = new Set(next.filter((corner) => !isConvex(corner)));
  const isEar = (corner: number): boolean => {
    budget.tests--;
    if (!isConvex(corner)) return false;
    for (const dent of dents) {
      budget.tests--;
      if (outline.covers(previous[corner], corner, next[corner], dent)) return false;
    }
    return true;
  };
  const triangles: number[] = [];
  for (let left = size, corner = 0; left > 2; left--) {
    // A polygon that crosses itself may have no ear; after a whole lap any corner has to do.
    for (let tried = 0; tried < left && budget.tests > 0 && !isEar(corner); tried++) corner = next[corner];
    if (budget.tests <= 0) return undefined;
    const [before, after] = [previous[corner], next[corner]];
    triangles.push(before, corner, after);
    next[before] = after;
    previous[after] = before;
    dents.delete(corner);
    for (const neighbour of [before, after]) if (isConvex(neighbour)) dents.delete(neighbour);
    corner = next[after];
  }
  return triangles;
}

/**
 * Readers cut each polygon into a fan as they meet it, which needs no positions, and note it here.
 * Once all is read, `recut` mends those that a fan does not fit.
 */
export class Polygons {
  private readonly starts = new Integers();
  private readonly sizes = new Integers();

  /** Notes a polygon of `size` corners whose fan begins at entry `start` of the index list. */
  add(start: number, size: number): void {
    if (size <= 3) return;
    this.starts.push(start);
    this.sizes.push(size);
  }

  /** Rewrites the vertex indices, and the lists that run beside them, in place. */
  recut(
    positions: ArrayLike<number>,
    lists: readonly [vertices: Int32Array, ...others: Int32Array[]],
    warn: (message: string) => void,
  ): void {
    const outline = new Outline();
    const budget = { tests: TEST_BUDGET };
    let start = 0;
    const entryOf = (corner: number): number => start + (corner < 2 ? corner : 3 * corner - 4);
    const vertexOf = (corner: number): number => lists[0][entryOf(corner)];
    let unmended = 0;
    for (let polygon = 0; polygon < this.starts.length; polygon++) {
      start = this.starts.at(polygon);
      outline.project(positions, vertexOf, this.sizes.at(polygon));
      if (outline.isFan()) continue;
      const corners = clipEars(outline, budget);
      if (!corners) unmended++;
      else {
        for (const list of lists) {
          const entries = corners.map((corner) => list[entryOf(corner)]);
          list.set(entries, start);
        }
      }
    }
    if (unmended > 0) warn(`${unmended} concave faces are too intricate and are cut as fans; export them as triangles`);
  }
}

/** Adds a polygon's corner number `corner` to a list of triangles, as one more blade of its fan. */
export function pushFanCorner(list: Integers, corner: number, value: number): void {
  if (corner > 2) {
    const blade = list.length - 3;
    list.push(list.at(blade));
    list.push(list.at(blade + 2));
  }
  list.push(value);
}
