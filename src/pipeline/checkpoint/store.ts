import { existsSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { InputError, messageOf, type Warn } from '../../domain/errors.js';
import { writeAtomically } from '../../formats/write-atomically.js';
import { KERNEL_VERSION } from '../../stages/kernel/layout.generated.js';
import { differences, type Fingerprint } from './fingerprint.js';
import { type Checkpoint, decodeCheckpoint, encodeCheckpoint } from './format.js';

/** `readFile` stops at 2 GiB, which the film of an 8K picture passes. */
async function readWhole(file: string): Promise<Buffer> {
  const handle = await open(file);
  try {
    const bytes = Buffer.allocUnsafe((await handle.stat()).size);
    for (let at = 0, got = 1; at < bytes.length && got > 0; at += got) {
      got = (await handle.read(bytes, at, Math.min(bytes.length - at, 2 ** 30), at)).bytesRead;
    }
    return bytes;
  } finally {
    await handle.close();
  }
}

export async function readCheckpoint(file: string): Promise<Checkpoint> {
  try {
    return decodeCheckpoint(await readWhole(file), file);
  } catch (thrown) {
    throw thrown instanceof InputError
      ? thrown
      : new InputError({ file, message: `cannot be read: ${messageOf(thrown)}` });
  }
}

export function writeCheckpoint(file: string, checkpoint: Omit<Checkpoint, 'kernelVersion'>): Promise<void> {
  return writeAtomically(file, encodeCheckpoint({ kernelVersion: KERNEL_VERSION, ...checkpoint }));
}

/** What to go on from; undefined if there is no file yet. One of another render is refused, and left as it is. */
export async function checkpointToResume(
  file: string,
  fingerprint: Fingerprint,
  warn: Warn,
): Promise<Checkpoint | undefined> {
  if (!existsSync(file)) return undefined;
  const checkpoint = await readCheckpoint(file);
  const changed = differences(checkpoint.fingerprint, fingerprint);
  if (changed.length > 0) {
    const message = `the checkpoint is of another render: it differs in ${changed.join(', ')}. Undo that, or choose another checkpoint file`;
    throw new InputError({ file, message });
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
