import type { LoadedScene } from '../../domain/assets.js';
import { InputError } from '../../domain/errors.js';
import { checkWritable, writeAtomically } from '../../formats/write-atomically.js';

const OTHER_FORMAT =
  /\.(exr|pfm|hdr|png|jpe?g|bmp|tga|tiff?|webp|gif|mp4|mov|mkv|webm|xml|gltf|glb|obj|ply|stl|zip|gz)$/i;

/** Writes a native scene that renders the same bits, with its meshes and images in a folder beside it. */
export async function writeScene(file: string, loaded: LoadedScene): Promise<void> {
  if (OTHER_FORMAT.test(file)) {
    throw new InputError({ file, message: 'a scene is written only as native JSON; end the name in .json' });
  }
  const { convertScene } = await import('../../stages/convert-scene.js');
  await checkWritable(file);
  const files = convertScene(loaded, file);
  // The assets come first, and share a folder.
  const [first] = files.keys();
  await checkWritable(first);
  for (const [path, contents] of files) {
    await writeAtomically(path, typeof contents === 'string' ? Buffer.from(contents) : contents);
  }
}
