// Exporters cut a mesh into one shape for each material, or at a number of vertices. This finds the pieces of one wall.
import { once } from '../../../domain/once.js';
import type { Box } from '../../../runtime/packing.js';
import { overlap } from '../geometry/boxes.js';
import { enclosureOf, isPiece, type Wall } from './volume-shape.js';

export interface BoxedWall extends Wall {
  /** Equal for walls that have the same on both their sides. */
  readonly key: string;
  /** With a margin, so that it overlaps those of the walls that it touches. */
  readonly box: Box;
}

/** Of more pieces than this, only those of one model are joined, since each is compared with all the others. */
const MAX_LOOSE_PIECES = 2048;

function groupedBy<T>(list: readonly T[], keyOf: (entry: T) => string): T[][] {
  const groups = new Map<string, T[]>();
  for (const entry of list) once(groups, keyOf(entry), () => []).push(entry);
  return [...groups.values()];
}

const modelKey = ({ key, packed: { shape, primitives } }: BoxedWall): string =>
  JSON.stringify([key, shape.name, primitives[0].matrix]);

function touchingSets<T extends BoxedWall>(pieces: readonly T[]): T[][] {
  if (pieces.length > MAX_LOOSE_PIECES) return pieces.map((piece) => [piece]);
  let sets: T[][] = [];
  for (const piece of pieces) {
    const touched = new Set(sets.filter((set) => set.some(({ box }) => overlap(box, piece.box))));
    sets = [...sets.filter((set) => !touched.has(set)), [...touched, piece].flat() as T[]];
  }
  return sets;
}

const closes = (walls: readonly Wall[]): boolean => walls.length > 1 && enclosureOf(walls).form !== 'open';

/** The walls of each volume. Pieces are joined if that closes them: first those of one model, then any that touch. */
export function joinWalls<T extends BoxedWall>(walls: readonly T[]): T[][] {
  const pieces = walls.filter(isPiece);
  const joined = new Map<T, T[]>();
  function join(sets: readonly T[][]): void {
    for (const set of sets.filter(closes)) for (const piece of set) joined.set(piece, set);
  }
  join(groupedBy(pieces, modelKey));
  const loose = pieces.filter((piece) => !joined.has(piece));
  join(groupedBy(loose, ({ key }) => key).flatMap(touchingSets));
  return [...new Set(walls.map((wall) => joined.get(wall) ?? [wall]))];
}
