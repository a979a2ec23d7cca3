import { open } from 'node:fs/promises';
import { InputError, messageOf, type Warn } from '../../domain/errors.js';
import type { Job } from '../../domain/work.js';
import { diskFiles } from '../../formats/files/disk.js';
import { startOf } from '../../formats/files/store.js';
import { writeAtomically } from '../../formats/write-atomically.js';
import { KERNEL_VERSION } from '../../runtime/layout.generated.js';
import { DIGEST_VERSION, type Fingerprint } from './fingerprint.js';
import { type Checkpoint, decodeCheckpoint, encodeCheckpoint, isCheckpoint } from './format.js';
import { mismatchOf } from './mismatch.js';

const START_BYTES = 64;
const VERSIONS = { kernelVersion: KERNEL_VERSION, digestVersion: DIGEST_VERSION };

/** Also false for a file that cannot be opened. */
export const startsAsCheckpoint = (file: string): Promise<boolean> =>
  startOf(diskFiles(), file, START_BYTES).then(isCheckpoint, () => false);

async function readFrom(file: string): Promise<Checkpoint> {
  const handle = await open(file);
  const fill = async (bytes: Uint8Array): Promise<void> => {
    for (let at = 0, got = 1; at < bytes.length && got > 0; at += got) {
      got = (await handle.read(bytes, at, bytes.length - at)).bytesRead;
    }
  };
  try {
    return await decodeCheckpoint({ size: (await handle.stat()).size, fill }, file);
  } finally {
    await handle.close();
  }
}

export function readCheckpoint(file: string): Promise<Checkpoint> {
  return readFrom(file).catch((thrown) => {
    throw thrown instanceof InputError
      ? thrown
      : new InputError({ file, message: `cannot be read: ${messageOf(thrown)}` });
  });
}

export function writeCheckpoint(file: string, checkpoint: Omit<Checkpoint, keyof typeof VERSIONS>): Promise<void> {
  return writeAtomically(file, encodeCheckpoint({ ...checkpoint, ...VERSIONS }));
}

/** What to go on from, if the file holds any work. One that is damaged or of another render is refused, and left as it is. */
export async function checkpointToResume(
  file: string,
  fingerprintFor: (stored: Job) => Fingerprint,
  warn: Warn,
): Promise<Checkpoint | undefined> {
  const refusal = (cause: string, field?: string): InputError =>
    new InputError({
      file,
      field,
      message: `${cause}. Choose another checkpoint file, or add --restart to replace this one`,
    });
  const checkpoint = await readCheckpoint(file).catch(({ problems: [{ message, field }] }: InputError) => {
    throw refusal(message, field);
  });
  if (checkpoint.digestVersion !== DIGEST_VERSION) {
    throw refusal(
      `the checkpoint’s digests are of version ${checkpoint.digestVersion}, which this Lumenflow cannot compare`,
    );
  }
  const mismatch = mismatchOf(checkpoint.fingerprint, fingerprintFor(checkpoint.job), 'of another render');
  if (mismatch) {
    if (checkpoint.state.passes === 0) return undefined;
    throw refusal(`the checkpoint ${mismatch.cause}${mismatch.isOutdated ? '. It still opens with post' : ''}`);
  }
  if (checkpoint.kernelVersion !== KERNEL_VERSION) {
    warn({
      file,
      message:
        'made by another version of the kernel: the render goes on correctly, but not bit for bit as that version would have',
    });
  }
  return checkpoint;
}
