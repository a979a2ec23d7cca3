import type { ByteWindow } from './byte-window.js';
import type { PlyHeader, PlyType } from './ply-header.js';
import type { TextScanner } from './text-scanner.js';

/** The values that follow a PLY header, whatever their encoding. */
export interface PlyValues {
  next(type: PlyType): number;
  fail(message: string): never;
}

class AsciiValues implements PlyValues {
  private lineOfValue: number;

  constructor(private readonly text: TextScanner) {
    this.lineOfValue = text.line;
    text.findWord();
  }

  next(): number {
    const value = this.text.number();
    // Moving on at once lets the window tell when no row is left.
    this.lineOfValue = this.text.line;
    this.text.findWord();
    return value;
  }

  fail(message: string): never {
    return this.text.fail(message, this.lineOfValue);
  }
}

class BinaryValues implements PlyValues {
  constructor(
    private readonly window: ByteWindow,
    private readonly little: boolean,
  ) {}

  next({ bytes, kind }: PlyType): number {
    const { little, window } = this;
    const { view } = window;
    const at = window.take(bytes);
    if (kind === 'float') return bytes === 4 ? view.getFloat32(at, little) : view.getFloat64(at, little);
    const signed = kind === 'signed';
    if (bytes === 4) return signed ? view.getInt32(at, little) : view.getUint32(at, little);
    if (bytes === 1) return signed ? view.getInt8(at) : view.getUint8(at);
    if (bytes === 2) return signed ? view.getInt16(at, little) : view.getUint16(at, little);
    return Number(signed ? view.getBigInt64(at, little) : view.getBigUint64(at, little));
  }

  fail(message: string): never {
    return this.window.fail(message);
  }
}

/** Starts on the values, from just after the word `end_header`. */
export function plyValues({ encoding }: PlyHeader, window: ByteWindow, text: TextScanner): PlyValues {
  if (encoding === 'ascii') return new AsciiValues(text);
  text.nextLine();
  return new BinaryValues(window, encoding === 'binary_little_endian');
}
