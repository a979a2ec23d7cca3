import type { GLTF } from '@gltf-transform/core';
import { InputError } from '../../../domain/errors.js';
import { total } from '../../../domain/total.js';
import type { SceneFile } from '../importer.js';
import { Budget, MIB } from './budget.js';
import type { Container } from './container.js';
import { DRACO, each, MESHOPT, PRIMITIVE } from './validate.js';

/** Any file may need this much, which holds about 1.5 million triangles. */
const FLOOR_BYTES = 256 * MIB;

/** Bytes of memory for each byte of a file. A plain mesh takes about 10, and one that emits about 60. */
const PER_BYTE = 128;

/** Further bytes of memory for each byte of the buffer views that unpack to far more than their size. */
const PER_DENSE_BYTE = { instancing: 256, meshopt: 512, draco: 4096 };

function denseBytes(json: GLTF.IGLTF, fileBytes: number): Record<keyof typeof PER_DENSE_BYTE, number> {
  const [instancing, draco] = [new Set<number | undefined>(), new Set<number>()];
  const meshopt: number[] = [];
  each(json, 'nodes.*.extensions.EXT_mesh_gpu_instancing.attributes.*', (accessor) =>
    instancing.add(json.accessors?.[accessor as number].bufferView),
  );
  each(json, `${PRIMITIVE}.extensions.${DRACO}.bufferView`, (view) => draco.add(view as number));
  each(json, `bufferViews.*.extensions.${MESHOPT}.byteLength`, (length) => meshopt.push(length as number));
  const lengthOf = (view: number | undefined): number => json.bufferViews?.[view ?? -1]?.byteLength ?? 0;
  // Views may overlap, so their sum alone proves nothing.
  const held = (lengths: readonly number[]): number => Math.min(total(lengths), fileBytes);
  return {
    instancing: held([...instancing].map(lengthOf)),
    meshopt: held(meshopt),
    draco: held([...draco].map(lengthOf)),
  };
}

/** The memory that a file may need, which grows with `fileBytes`: its real size, with that of its buffers' files. */
export function budgetFor(
  { path, parameters, files }: SceneFile,
  { json, fail }: Container,
  fileBytes: number,
): Budget {
  const given = parameters?.memory;
  if (given !== undefined) {
    if (Number(given) > 0) return new Budget(Number(given) * MIB, 'that was given', fail, files.reserve);
    throw new InputError({ file: path, message: `the parameter "memory" must be a number of MiB, not "${given}"` });
  }
  const { instancing, meshopt, draco } = denseBytes(json, fileBytes);
  const dense =
    instancing * PER_DENSE_BYTE.instancing + meshopt * PER_DENSE_BYTE.meshopt + draco * PER_DENSE_BYTE.draco;
  return new Budget(
    FLOOR_BYTES + PER_BYTE * fileBytes + dense,
    `for a file of ${fileBytes} bytes`,
    fail,
    files.reserve,
  );
}
