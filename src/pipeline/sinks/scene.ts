import type { LoadedScene } from '../../domain/assets.js';
import { checkWritable, writeAtomically } from '../../formats/write-atomically.js';

/** Writes a native scene that renders the same bits, with its meshes and images in a folder beside it. */
export async function writeScene(file: string, loaded: LoadedScene): Promise<void> {
  const { convertScene } = await import('../../stages/convert-scene.js');
  await checkWritable(file);
  for (const [path, contents] of convertScene(loaded, file)) {
    await writeAtomically(path, typeof contents === 'string' ? Buffer.from(contents) : contents);
  }
}
