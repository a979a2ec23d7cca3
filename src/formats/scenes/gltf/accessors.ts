import type { Accessor, GLTF } from '@gltf-transform/core';
import { once } from '../../../domain/once.js';
import type { Need } from './budget.js';
import { COMPONENT_TYPES, type Components, type ComponentType, WIDTHS } from './components.js';
import type { Container } from './container.js';
import { type Draco, type DracoPrimitive, decodeDraco, dracoPrimitives } from './draco.js';
import type { Views } from './views.js';

/** Brings normalized integers to their range. */
function toFloats(stored: Components, normalized: boolean): Float32Array {
  if (stored instanceof Float32Array) return stored;
  const floats = new Float32Array(stored);
  if (!normalized) return floats;
  const signed = stored instanceof Int8Array || stored instanceof Int16Array;
  const largest = 2 ** (8 * stored.BYTES_PER_ELEMENT - (signed ? 1 : 0)) - 1;
  return floats.map((value) => Math.max(value / largest, -1));
}

/**
 * The data of a file's accessors. The library would copy them all at once; here each is read when it is first asked
 * for, so that its `needsOf` can be checked first. The arrays are never to be written to.
 */
export class Accessors {
  private readonly definitions: readonly GLTF.IAccessor[];
  private readonly indices: ReadonlyMap<Accessor, number>;
  private readonly compressed: ReadonlyMap<number, DracoPrimitive>;
  private readonly arrays = new Map<number, Components>();

  /** `listed` are the library's accessors, in the file's order. */
  constructor(
    listed: readonly Accessor[],
    private readonly container: Container,
    private readonly views: Views,
    private readonly draco?: Draco,
  ) {
    this.definitions = container.json.accessors ?? [];
    this.indices = new Map(listed.map((accessor, index) => [accessor, index]));
    this.compressed = dracoPrimitives(container.json);
  }

  /** The number of elements that the file claims. */
  countOf(accessor: Accessor): number {
    return this.definitions[this.indexOf(accessor)].count;
  }

  /** The memory that reading the accessor takes. */
  needsOf(accessor: Accessor): Need[] {
    const index = this.indexOf(accessor);
    const stream = this.compressed.get(index);
    if (stream) return [stream.need];
    const { count, type, componentType, bufferView, sparse } = this.definitions[index];
    const bytes = count * WIDTHS[type] * COMPONENT_TYPES[componentType].BYTES_PER_ELEMENT;
    const views = [bufferView, sparse?.indices.bufferView, sparse?.values.bufferView];
    return [
      ...views.flatMap((view) => (view === undefined ? [] : this.views.needsOf(view))),
      { path: ['accessors', index], bytes, cause: `its ${count} elements` },
    ];
  }

  arrayOf(accessor: Accessor): Components {
    const index = this.indexOf(accessor);
    const stream = this.compressed.get(index);
    if (stream && this.draco && !this.arrays.has(index)) {
      const decoded = decodeDraco(this.draco, stream, this.views.storedBytesOf(stream.bufferView), this.container);
      for (const [filled, array] of decoded) this.arrays.set(filled, array);
    }
    return once(this.arrays, index, () => this.read(this.definitions[index]));
  }

  floatsOf(accessor: Accessor): Float32Array {
    return toFloats(this.arrayOf(accessor), accessor.getNormalized());
  }

  /** Entry `index` of the accessor's numbers, taken as entries of `width` numbers. */
  entryOf(accessor: Accessor, width: number, index: number): number[] {
    const stored = this.arrayOf(accessor).subarray(index * width, (index + 1) * width);
    return Array.from(toFloats(stored, accessor.getNormalized()));
  }

  private indexOf(accessor: Accessor): number {
    return this.indices.get(accessor) as number;
  }

  private read({ bufferView, byteOffset, componentType, count, type, sparse }: GLTF.IAccessor): Components {
    const [Type, width] = [COMPONENT_TYPES[componentType], WIDTHS[type]];
    const dense = bufferView === undefined ? undefined : this.elements({ bufferView, byteOffset }, Type, width, count);
    if (!sparse) return dense ?? new Type(count * width);
    const array = dense?.slice() ?? new Type(count * width);
    const picks = this.elements(sparse.indices, COMPONENT_TYPES[sparse.indices.componentType], 1, sparse.count);
    const values = this.elements(sparse.values, Type, width, sparse.count);
    for (let at = 0; at < values.length; at++) array[picks[Math.floor(at / width)] * width + (at % width)] = values[at];
    return array;
  }

  /** Elements that are aligned and have no gaps between them are not copied. */
  private elements(
    { bufferView, byteOffset = 0 }: { readonly bufferView: number; readonly byteOffset?: number },
    Type: ComponentType,
    width: number,
    count: number,
  ): Components {
    const source = this.views.bytesOf(bufferView).subarray(byteOffset);
    const size = width * Type.BYTES_PER_ELEMENT;
    const stride = this.views.strideOf(bufferView) ?? size;
    if (stride === size && source.byteOffset % Type.BYTES_PER_ELEMENT === 0) {
      return new Type(source.buffer, source.byteOffset, count * width);
    }
    const packed = new Uint8Array(count * size);
    for (let element = 0; element < count; element++) {
      for (let byte = 0; byte < size; byte++) packed[element * size + byte] = source[element * stride + byte];
    }
    return new Type(packed.buffer, 0, count * width);
  }
}
