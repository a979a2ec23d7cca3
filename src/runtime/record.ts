/** Reads and writes the kernel's records, by the layouts that the build takes from their class definitions. */

type FieldType = 'v128' | 'f32' | 'f64' | 'i32' | 'u32' | 'u16' | 'u8' | 'bool';

export interface RecordLayout {
  readonly size: number;
  readonly fields: Readonly<Record<string, readonly [offset: number, type: FieldType]>>;
  /** The number of the feature (see features.ts) that any such record brings into use. */
  readonly feature?: number;
  /** Those that its fields do, unless they are 0. */
  readonly fieldFeatures?: Readonly<Record<string, number>>;
}

type ValueOf<T> = T extends 'v128' ? readonly number[] : T extends 'bool' ? boolean : number;

export type StoredRecord<L extends RecordLayout> = { [K in keyof L['fields']]: ValueOf<L['fields'][K][1]> };
export type RecordValues<L extends RecordLayout> = Partial<StoredRecord<L>>;

const LANES = [0, 1, 2, 3];
const ACCESSORS = {
  f32: 'Float32',
  f64: 'Float64',
  i32: 'Int32',
  u32: 'Uint32',
  u16: 'Uint16',
  u8: 'Uint8',
  bool: 'Uint8',
} as const;

/** Spelled out, since looking a method up by name is several times slower, and a scene may write millions of fields. */
function writeNumber(data: DataView, type: keyof typeof ACCESSORS, address: number, value: number): void {
  if (type === 'f32') data.setFloat32(address, value, true);
  else if (type === 'i32' || type === 'u32') data.setUint32(address, value, true);
  else if (type === 'f64') data.setFloat64(address, value, true);
  else if (type === 'u16') data.setUint16(address, value, true);
  else data.setUint8(address, value);
}

export function writeRecord<L extends RecordLayout>(
  data: DataView,
  layout: L,
  address: number,
  values: RecordValues<L>,
): void {
  for (const name in values) {
    const value: unknown = values[name];
    if (value === undefined) continue;
    const [offset, type] = layout.fields[name];
    if (type !== 'v128') writeNumber(data, type, address + offset, Number(value));
    else for (const lane of LANES) data.setFloat32(address + offset + 4 * lane, (value as number[])[lane] ?? 0, true);
  }
}

export function readRecord<L extends RecordLayout>(data: DataView, layout: L, address: number): StoredRecord<L> {
  const entries = Object.entries(layout.fields).map(([name, [offset, type]]) => {
    if (type === 'v128') return [name, LANES.map((lane) => data.getFloat32(address + offset + 4 * lane, true))];
    const value = data[`get${ACCESSORS[type]}`](address + offset, true);
    return [name, type === 'bool' ? value !== 0 : value];
  });
  return Object.fromEntries(entries);
}

/** For loops over many records through one typed array: each field's index within a record, and the `stride`. */
export function indicesOf<L extends RecordLayout>(
  layout: L,
  { BYTES_PER_ELEMENT }: { readonly BYTES_PER_ELEMENT: number },
): Record<keyof L['fields'] | 'stride', number> {
  if (layout.fieldFeatures || layout.feature !== undefined)
    throw new Error('a record with features needs `Heap.write`');
  const fields = Object.entries(layout.fields).map(([name, [offset]]) => [name, offset / BYTES_PER_ELEMENT]);
  return Object.fromEntries([...fields, ['stride', layout.size / BYTES_PER_ELEMENT]]);
}
