import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { dirname, join, parse } from 'node:path';
import type { LoadedScene } from '../../domain/assets.js';
import { InputError } from '../../domain/errors.js';
import { checkWritable, writeAtomically } from '../../formats/write-atomically.js';
import { wouldReplace } from './completion.js';
import { FilePlan } from './file-plan.js';

const OTHER_FORMAT =
  /\.(exr|pfm|hdr|png|jpe?g|bmp|tga|tiff?|webp|gif|mp4|mov|mkv|webm|xml|gltf|glb|obj|ply|stl|zip|gz)$/i;

/** The user does not name the assets, so they replace only those of the scene that `file` holds now, and never an input. */
async function assetFolder(file: string, names: readonly string[], plan: FilePlan): Promise<string> {
  const earlier = wouldReplace(file) ? await readFile(file, 'utf8').catch(() => '') : '';
  for (let attempt = 1; ; attempt++) {
    const folder = `${parse(file).name}-assets${attempt === 1 ? '' : `-${attempt}`}`;
    const isFree = (name: string): boolean => {
      const path = join(dirname(file), folder, name);
      return !plan.roleOf(path) && (!existsSync(path) || earlier.includes(JSON.stringify(`${folder}/${name}`)));
    };
    if (names.every(isFree)) return folder;
  }
}

/**
 * Writes a native scene that renders the same bits, with its meshes and images in a folder beside it. It replaces no
 * file that `loaded` was read from. Gives that folder's path, if the scene needs one.
 */
export async function writeScene(file: string, loaded: LoadedScene): Promise<string | undefined> {
  if (OTHER_FORMAT.test(file)) {
    throw new InputError({ file, message: 'a scene is written only as native JSON; end the name in .json' });
  }
  const plan = new FilePlan(loaded);
  plan.writes(file, { role: 'the converted scene' });
  await checkWritable(file);
  const { assetNamesOf, convertScene } = await import('../../stages/convert-scene.js');
  const names = assetNamesOf(loaded);
  const folder = await assetFolder(file, names, plan);
  if (names.length > 0) await checkWritable(join(dirname(file), folder, names[0]));
  for (const [path, contents] of convertScene(loaded, file, folder)) {
    await writeAtomically(path, typeof contents === 'string' ? Buffer.from(contents) : contents);
  }
  return names.length > 0 ? join(dirname(file), folder) : undefined;
}
