import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { InputError, messageOf } from '../../domain/errors.js';
import type { Aov } from '../../domain/frame.js';
import { needing, type PostProcessor } from './contract.js';
import type { Options } from './parse-spec.js';

interface UserModule {
  readonly default?: unknown;
  readonly needs?: readonly Aov[];
}

/** TypeScript and Babel compile `export default` to CommonJS as a field of the exports, which Node makes the default. */
function exportsOf(module: UserModule): UserModule {
  const inner = module.default;
  return typeof inner === 'object' && inner !== null && 'default' in inner ? inner : module;
}

function whyNotLoaded(thrown: unknown): string {
  return (thrown as NodeJS.ErrnoException | undefined)?.code === 'ERR_UNKNOWN_FILE_EXTENSION'
    ? 'this Node does not run TypeScript; compile it, and name the JavaScript file'
    : messageOf(thrown);
}

/** The default export of a user's module, given `options` as its second argument. */
export async function loadModule(file: string, options: Options): Promise<PostProcessor> {
  if (!existsSync(file)) throw new InputError({ file, message: 'no such post-processor module' });
  const module = await import(pathToFileURL(resolve(file)).href).then(exportsOf, (thrown) => {
    throw new InputError({ file, message: `the post-processor cannot be loaded: ${whyNotLoaded(thrown)}` });
  });
  const run = module.default;
  if (typeof run !== 'function') {
    throw new InputError({
      file,
      message: 'a post-processor must export a function from frame to frame as its default',
    });
  }
  return needing((run as PostProcessor).needs ?? module.needs ?? [], (frame) => run(frame, options));
}
