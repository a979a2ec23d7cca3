import type { GLTF } from '@gltf-transform/core';
import { InputError } from '../../../domain/errors.js';
import type { Reserve } from '../../../domain/files.js';
import { total } from '../../../domain/total.js';
import type { SceneFile } from '../importer.js';
import type { Container, Path } from './container.js';
import { DRACO, each, MESHOPT, PRIMITIVE } from './validate.js';

export const MIB = 2 ** 20;

/** Filling this much of the memory that is counted here takes about as long as reading one byte of a mesh. */
const MEMORY_PER_BYTE = 4;

/** Memory that one part of a file calls for. */
export interface Need {
  readonly path: Path;
  readonly bytes: number;
  /** What takes the memory, as the subject of a sentence in the plural, such as "its 12 triangles". */
  readonly cause: string;
}

/** Adds up the memory that a file calls for, before it is allocated, and refuses the file at its limit. */
export class Budget {
  private spent = 0;
  private readonly shared = new Set<string>();

  /** `limit` is in bytes, and `reason` says in an error where it comes from. */
  constructor(
    private readonly limit: number,
    private readonly reason: string,
    private readonly fail: Container['fail'],
    private readonly reserve: Reserve,
  ) {}

  spend({ path, bytes, cause }: Need): void {
    this.spent += bytes;
    if (this.spent <= this.limit) {
      this.reserve(bytes / MEMORY_PER_BYTE);
      return;
    }
    const [needed, limit] = [Math.ceil(this.spent / MIB), Math.floor(this.limit / MIB)];
    this.fail(
      path,
      `${cause} bring the memory needed to ${needed} MiB, and the limit ${this.reason} is ${limit} MiB; ` +
        'for a file that you trust, --define memory=MIB raises it',
    );
  }

  /** For data that is made once, however many use it. */
  spendOnce(needs: readonly Need[]): void {
    for (const need of needs) {
      const key = need.path.join();
      if (!this.shared.has(key)) this.spend(need);
      this.shared.add(key);
    }
  }

  /** A budget that goes on from what this one has spent, such as for one frame. */
  fork(reserve: Reserve): Budget {
    const fork = new Budget(this.limit, this.reason, this.fail, reserve);
    fork.spent = this.spent;
    return fork;
  }
}

/** Any file may need this much, which holds about 1.5 million triangles. */
const FLOOR_BYTES = 256 * MIB;

/** Bytes of memory for each byte of a file. A plain mesh takes about 10, and one that emits about 60. */
const PER_BYTE = 128;

/** Further bytes of memory for each byte of the buffer views that unpack to far more than their size. */
const PER_DENSE_BYTE = { instancing: 256, meshopt: 512, draco: 4096 };

function memoryForDenseViews(json: GLTF.IGLTF, fileBytes: number): number {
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
  return (
    PER_DENSE_BYTE.instancing * held([...instancing].map(lengthOf)) +
    PER_DENSE_BYTE.meshopt * held(meshopt) +
    PER_DENSE_BYTE.draco * held([...draco].map(lengthOf))
  );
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

  const limit = FLOOR_BYTES + PER_BYTE * fileBytes + memoryForDenseViews(json, fileBytes);
  return new Budget(limit, `for a file of ${fileBytes} bytes`, fail, files.reserve);
}
