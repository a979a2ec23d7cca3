// The two WebAssembly decoders that the build copies from three.js into `vendor`: see scripts/vendor.js.
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { check, ImageFault } from '../byte-reader.js';

interface BasisFile {
  isValid(): boolean;
  startTranscoding(): number;
  getImageTranscodedSizeInBytes(level: number, layer: number, face: number, format: number): number;
  transcodeImage(
    into: Uint8Array,
    level: number,
    layer: number,
    face: number,
    format: number,
    alphaOnly: number,
    firstChannel: number,
    secondChannel: number,
  ): number;
}

interface Basis {
  initializeBasis(): void;
  readonly KTX2File: new (bytes: Uint8Array) => BasisFile;
}

interface Zstandard {
  init(): Promise<void>;
  decode(bytes: Uint8Array, length: number): Uint8Array;
}

/** The transcoder's numbers for RGBA in bytes and in half floats. */
const TARGETS = { byte: 13, half: 25 };

const DAMAGED = 'its compressed pixels are damaged';

let transcoderCode: Promise<WebAssembly.Module> | undefined;

/** Each image gets a new instance, since WebAssembly gives no memory back and a damaged file may corrupt it. */
async function startTranscoder(): Promise<Basis> {
  transcoderCode ??= readFile(new URL('./vendor/basis_transcoder.wasm', import.meta.url)).then(WebAssembly.compile);
  const code = await transcoderCode;
  const start: (options: object) => Promise<Basis> = createRequire(import.meta.url)('./vendor/basis_transcoder.cjs');
  const basis = await start({
    instantiateWasm: (imports: WebAssembly.Imports, receive: (instance: WebAssembly.Instance) => void) =>
      receive(new WebAssembly.Instance(code, imports)),
    // Failures are thrown as well as printed.
    printErr() {},
  });
  basis.initializeBasis();
  return basis;
}

/** The RGBA pixels of the largest level of a KTX2 file that holds ETC1S or UASTC. */
export async function transcode(file: Uint8Array, type: keyof typeof TARGETS): Promise<Uint8Array> {
  const { KTX2File } = await startTranscoder();
  try {
    // The transcoder calls the constructor of the array that it is given, and that of a Buffer prints a warning.
    const image = new KTX2File(new Uint8Array(file.buffer, file.byteOffset, file.length));
    check(image.isValid() && image.startTranscoding() !== 0, DAMAGED);
    const pixels = new Uint8Array(image.getImageTranscodedSizeInBytes(0, 0, 0, TARGETS[type]));
    check(image.transcodeImage(pixels, 0, 0, 0, TARGETS[type], 0, -1, -1) !== 0, DAMAGED);
    return pixels;
  } catch (thrown) {
    throw thrown instanceof WebAssembly.RuntimeError ? new ImageFault(`${DAMAGED}, or too many to decode`) : thrown;
  }
}

/** At most `length` bytes, and none if the stream is damaged. Node's own zlib has Zstandard only from version 22.15. */
export async function unpackZstandard(bytes: Uint8Array, length: number): Promise<Uint8Array> {
  const { ZSTDDecoder } = await import(new URL('./vendor/zstddec.js', import.meta.url).href);
  const decoder: Zstandard = new ZSTDDecoder();
  await decoder.init();
  return decoder.decode(bytes, length);
}
