import fc from 'fast-check';

const WORDS = ['-1', '0', '1e99', '4294967295', '99999999999', 'nan', '/', '\\\n', '\n', ' ', '\xff\xff\xff\x7f', '\0'];

/** A valid file with a few bytes overwritten, words inserted, runs removed, or its end cut off. */
export function mutationsOf(content) {
  const original = Buffer.from(content);
  const at = fc.nat(original.length - 1);
  const byte = fc.nat(255).map((value) => Buffer.of(value));
  const word = fc.constantFrom(...WORDS).map((text) => Buffer.from(text, 'latin1'));
  const edit = fc.oneof(
    fc.tuple(at, fc.constant(1), byte),
    fc.tuple(at, fc.nat(4), word),
    fc.tuple(at, fc.constantFrom(1, 8, original.length), fc.constant(Buffer.of())),
  );
  const apply = (bytes, [start, removed, added]) =>
    Buffer.concat([bytes.subarray(0, start), added, bytes.subarray(start + removed)]);
  return fc.array(edit, { minLength: 1, maxLength: 3 }).map((edits) => edits.reduce(apply, original));
}

/** Whether later stages could rely on the mesh. */
export function isSound({ positions, indices, normals, uvs, slots }) {
  const count = positions.length / 3;
  return (
    indices.length % 3 === 0 &&
    indices.every((index) => index < count) &&
    [positions, normals ?? [], uvs ?? []].every((values) => values.every(Number.isFinite)) &&
    (!normals || normals.length === 3 * count) &&
    (!uvs || uvs.length === 2 * count) &&
    (!slots || 3 * slots.length === indices.length)
  );
}

/** For `catch`: an error is acceptable if it is about the input and names the file. */
export function isClear(error) {
  if (error.name !== 'InputError') throw error;
  return error.problems.every(({ file, message }) => file && message);
}
