import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { crc32, deflateRawSync } from 'node:zlib';
import { orThrow } from '../../dist/domain/checked.js';
import { describeProblem, InputError, withoutRepeats } from '../../dist/domain/errors.js';
import { LoadCache } from '../../dist/domain/load-cache.js';
import { diskFiles } from '../../dist/formats/files/disk.js';
import { encodePngSamples } from '../../dist/formats/images/png.js';
import { loadScene } from '../../dist/stages/decode-scene/load-scene.js';
import { memoryFiles } from './memory-files.js';

export const TRIANGLE_OBJ = 'v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n';

/** Runs the stage. Gives the loaded scene's fields or `error`, and the lines of the warnings. */
export async function attempt(source, { files = diskFiles(), cache = new LoadCache(), ...options } = {}) {
  const warnings = [];
  const warn = withoutRepeats((problem) => warnings.push(describeProblem(problem)));
  cache.startLoad();
  const result = await loadScene(source, options, { files, warn, cache })();
  return { ...result.right, error: result.left && new InputError(result.left), warnings };
}

/** What a reader's task gives. Its problems are thrown as an `InputError`. */
export const run = (task) => task().then(orThrow);

/** The same for files in memory, of which the first is the scene. A plain object is written as JSON. */
export function attemptFiles(contents, options = {}) {
  const stored = (content) =>
    typeof content === 'string' || ArrayBuffer.isView(content) ? content : JSON.stringify(content, null, 1);
  const files = memoryFiles(Object.fromEntries(Object.entries(contents).map(([path, each]) => [path, stored(each)])));
  return attempt(Object.keys(contents)[0], { files, ...options });
}

export async function load(contents, options) {
  const result = await attemptFiles(contents, options);
  if (result.error) throw result.error;
  return result;
}

/** The lines of the error; none if there was no error. */
export const faultsOf = async (contents, options) =>
  (await attemptFiles(contents, options)).error?.message.split('\n') ?? [];

export async function scratchFolder(t) {
  const folder = await mkdtemp(join(tmpdir(), 'lumenflow-'));
  t.teardown(() => rm(folder, { recursive: true }));
  return folder;
}

/** `pixels` are rows from the top. */
export function png(width, channels, pixels) {
  return encodePngSamples({ width, height: pixels.length / width / channels, channels, data: Uint8Array.from(pixels) });
}

/** Red and green above, blue and white below. */
export const QUADRANTS = png(2, 3, [255, 0, 0, 0, 255, 0, 0, 0, 255, 255, 255, 255]);

const littleEndian = (size, ...values) =>
  Buffer.from(values.flatMap((value) => Array.from({ length: size }, (_, byte) => (value >>> (8 * byte)) & 255)));

/** A zip archive of an object of files, or of pairs of a name and a content. `claimed` replaces the size that every entry says it unpacks to. */
export function zip(contents, claimed, flags = 0x800) {
  const [locals, directory] = [[], []];
  for (const [name, content] of Array.isArray(contents) ? contents : Object.entries(contents)) {
    const [path, data] = [Buffer.from(name), Buffer.from(content)];
    const packed = deflateRawSync(data);
    const common = Buffer.concat([
      littleEndian(2, 20, flags, 8, 0, 33),
      littleEndian(4, crc32(data), packed.length, claimed ?? data.length),
      littleEndian(2, path.length, 0),
    ]);
    const offset = littleEndian(4, Buffer.concat(locals).length);
    directory.push(littleEndian(4, 0x02014b50), littleEndian(2, 20), common, Buffer.alloc(10), offset, path);
    locals.push(littleEndian(4, 0x04034b50), common, path, packed);
  }
  const [body, index, count] = [Buffer.concat(locals), Buffer.concat(directory), Object.keys(contents).length];
  const end = [
    littleEndian(4, 0x06054b50, 0),
    littleEndian(2, count, count),
    littleEndian(4, index.length, body.length),
  ];
  return Buffer.concat([body, index, ...end, Buffer.alloc(2)]);
}
