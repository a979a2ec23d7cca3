import type { Warn } from '../../domain/errors.js';
import { writeAtomically } from '../../formats/write-atomically.js';
import { type Completion, mayWrite } from './completion.js';

export async function saveStats(file: string, stats: object, completion: Completion, warn: Warn): Promise<void> {
  if (!mayWrite(file, completion, warn)) return;
  await writeAtomically(file, Buffer.from(`${JSON.stringify(stats, null, 2)}\n`));
}
