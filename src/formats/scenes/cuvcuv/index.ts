import { type Checked, catching } from '../../../domain/checked.js';
import { didYouMean } from '../../../domain/codec/nearest.js';
import { readText } from '../../text.js';
import { Diagnostics } from '../diagnostics.js';
import type { ImportedScene, Importer, SceneFile } from '../importer.js';
import { Models } from '../models.js';
import { Lights } from './lights.js';
import { Objects } from './objects.js';
import { parseStatements } from './statements.js';
import { View } from './view.js';

/** Lines that an OBJ file, which shares many of cuvcuv's words, never has. */
const OWN_LINE = /^[ \t]*(?:(?:size|camera|maxverts|maxdepth)[ \t]+[-+.\d]|pushTransform\b|loadModel[ \t])/m;

async function importFile(file: SceneFile): Promise<Checked<ImportedScene>> {
  const diagnostics = new Diagnostics(file.warn);
  const lines = parseStatements(await readText(file.files, file.path), file.path, diagnostics);
  const isCourse = lines.some((line) => line.isCourseWord);
  const models = new Models(file, diagnostics);
  const view = new View();
  const lights = new Lights(diagnostics);
  const objects = new Objects(isCourse, file.path, models, diagnostics);
  const commands = { ...view.commands, ...lights.commands, ...objects.commands };
  const unknown = new Set<string>();
  for (const line of lines) {
    const { command } = line;
    if (Object.hasOwn(commands, command)) {
      await commands[command](line);
      line.finish();
    } else if (!unknown.has(command)) {
      unknown.add(command);
      line.warn(`unknown command "${command.slice(0, 40)}" is skipped${didYouMean(command, Object.keys(commands))}`);
    }
  }
  const scene = { ...view.finish(file.path, diagnostics), ...objects.finish(), lights: lights.finish(view) };
  return diagnostics.close(scene, models.embedded);
}

/** cuvcuv's line format, in the vocabulary of the CS184 course or in its final one. */
export const cuvcuv: Importer = {
  name: 'cuvcuv',
  recognizes: (text) => OWN_LINE.test(text),
  read: (file) => catching(() => importFile(file)),
};
