import { lstatSync } from 'node:fs';
import type { Warn } from '../../domain/errors.js';
import { withSuffix } from '../pictures.js';
import type { FilePlan } from './file-plan.js';
import { readStamp } from './images.js';

function isThere(file: string): boolean {
  try {
    return Boolean(lstatSync(file));
  } catch {
    return false;
  }
}

async function whyTaken(file: string, plan: FilePlan): Promise<string | undefined> {
  const role = plan.roleOf(file);
  if (role) return `is ${role}`;
  return isThere(file) && !(await readStamp(file)) ? 'is not marked as a picture of Lumenflow’s' : undefined;
}

/**
 * Plans a PNG or an EXR under a name that nobody gave. It may replace only a picture that Lumenflow wrote, and else
 * steps aside: `model.png` becomes `model-render.png`, then `model-render-2.png`.
 */
export async function planDefaultName(wanted: string, plan: FilePlan, warn: Warn): Promise<string> {
  const reason = await whyTaken(wanted, plan);
  let file = wanted;
  for (let attempt = 1, taken = reason; taken; attempt++) {
    file = withSuffix(wanted, attempt === 1 ? '-render' : `-render-${attempt}`);
    taken = await whyTaken(file, plan);
  }
  if (reason) warn({ file: wanted, message: `${reason}, so the picture goes to ${file}` });
  plan.writes(file, { role: 'an output' });
  return file;
}
