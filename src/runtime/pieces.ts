// Moves a large value to another thread without stalling either. One structured clone of 100,000 shapes takes about
// a second, so the value goes as many small messages, and the event loop turns between them.

import { setImmediate as nextTurn } from 'node:timers/promises';
import { MessageChannel, type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import { LIMITS } from '../domain/limits.js';
import { clonedBytes, type NumberArray, sharedLike } from './shared-arrays.js';

/** Values in one message. They take a millisecond or two to clone. */
const PIECE_WEIGHT = 2 ** 13;
/** Copying this many bytes of an array takes about as long as cloning one value. */
const BYTES_PER_VALUE = 64;
const COPIED_AT_ONCE = 2 ** 20;
/** Deeper than any sound scene. A value that contains itself gets here. */
const MAX_DEPTH = 2 * LIMITS.nesting;

type Container = unknown[] | Map<unknown, unknown> | Record<string, unknown>;

/** Entries for the container that is being filled at `depth`. The last may be an empty container that is filled next. */
interface Piece {
  readonly depth: number;
  readonly keys: unknown[];
  readonly values: unknown[];
}

/** How many values `root` is made of. Counting stops once they are more than `limit`. */
export function weightOf(root: unknown, limit: number, bytesOf = (view: ArrayBufferView) => view.byteLength): number {
  let weight = 0;
  function add(value: unknown, depth: number): void {
    weight += depth > MAX_DEPTH ? Infinity : 1;
    if (typeof value !== 'object' || value === null) return;
    if (ArrayBuffer.isView(value)) {
      weight += bytesOf(value) / BYTES_PER_VALUE;
      return;
    }
    for (const entry of Array.isArray(value) ? value : value instanceof Map ? value.values() : Object.values(value)) {
      if (weight > limit) return;
      add(entry, depth + 1);
    }
  }
  add(root, 0);
  return weight;
}

function* entriesOf(container: Container): Generator<[unknown, unknown]> {
  if (Array.isArray(container) || container instanceof Map) yield* container.entries();
  else for (const key of Object.keys(container)) yield [key, container[key]];
}

/** Yields nothing between the slices of a long copy. */
function* piecesOf(container: Container, depth: number): Generator<Piece | undefined> {
  if (depth > MAX_DEPTH) throw new DOMException('the value contains itself', 'DataCloneError');
  let piece: Piece = { depth, keys: [], values: [] };
  let weight = 0;
  for (const [key, value] of entriesOf(container)) {
    const own = weightOf(value, PIECE_WEIGHT, clonedBytes);
    const isSplit = own > PIECE_WEIGHT && !ArrayBuffer.isView(value);
    piece.keys.push(key);
    if (isSplit) piece.values.push(Array.isArray(value) ? [] : value instanceof Map ? new Map() : {});
    else piece.values.push(own > PIECE_WEIGHT ? yield* sharedCopy(value as NumberArray) : value);
    weight += own;
    if (weight <= PIECE_WEIGHT) continue;
    yield piece;
    piece = { depth, keys: [], values: [] };
    weight = 0;
    if (isSplit) yield* piecesOf(value as Container, depth + 1);
  }
  yield piece;
}

function* sharedCopy(array: NumberArray): Generator<undefined, NumberArray> {
  const copy = sharedLike(array);
  for (let at = 0; at < array.length; at += COPIED_AT_ONCE) {
    copy.set(array.subarray(at, at + COPIED_AT_ONCE), at);
    yield;
  }
  return copy;
}

/**
 * A port on which plain data waits for `receivePieces`. An object that the value holds twice may arrive as two.
 * Rejects with a `DataCloneError` for a value that holds a function, or itself.
 */
export async function sendPieces(value: unknown, signal?: AbortSignal): Promise<MessagePort> {
  const { port1, port2 } = new MessageChannel();
  try {
    for (const piece of piecesOf([value], 0)) {
      if (piece) port1.postMessage(piece);
      await nextTurn();
      signal?.throwIfAborted();
    }
    return port2;
  } catch (thrown) {
    port2.close();
    throw thrown;
  } finally {
    port1.close();
  }
}

function put(container: Container, key: unknown, value: unknown): void {
  if (Array.isArray(container)) container.push(value);
  else if (container instanceof Map) container.set(key, value);
  // Plain assignment would give a material that is named `__proto__` that key's special meaning.
  else Object.defineProperty(container, key as string, { value, enumerable: true, writable: true, configurable: true });
}

export async function receivePieces<T>(port: MessagePort, signal?: AbortSignal): Promise<T> {
  const root: T[] = [];
  const open: Container[] = [root];
  try {
    for (let next = receiveMessageOnPort(port); next; next = receiveMessageOnPort(port)) {
      const { depth, keys, values } = next.message as Piece;
      for (const [index, key] of keys.entries()) put(open[depth], key, values[index]);
      open[depth + 1] = values.at(-1) as Container;
      await nextTurn();
      signal?.throwIfAborted();
    }
    return root[0];
  } finally {
    port.close();
  }
}
