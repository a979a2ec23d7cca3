import { statSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { InputError } from '../../../domain/errors.js';

const FILE_NAMES: Partial<Record<NodeJS.Platform, readonly string[]>> = {
  darwin: ['libOpenImageDenoise.2.dylib', 'libOpenImageDenoise.dylib'],
  win32: ['OpenImageDenoise.dll'],
};
const UNIX_NAMES = ['libOpenImageDenoise.so.2', 'libOpenImageDenoise.so'];
const FOLDERS = ['', 'lib', 'lib64', 'lib/x86_64-linux-gnu', 'lib/aarch64-linux-gnu', 'bin', 'Library/bin'];
const SYSTEM_PREFIXES = ['/usr/local', '/usr', '/opt/homebrew'];

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The path of Open Image Denoise's shared library. If `LUMENFLOW_OIDN` is set, no other place is searched. */
export function findOidn(): string | undefined {
  const { LUMENFLOW_OIDN: chosen, CONDA_PREFIX = '', LD_LIBRARY_PATH = '' } = process.env;
  const prefixes = chosen ? [chosen] : [CONDA_PREFIX, ...LD_LIBRARY_PATH.split(delimiter), ...SYSTEM_PREFIXES];
  const names = FILE_NAMES[process.platform] ?? UNIX_NAMES;
  const inside = (prefix: string) => FOLDERS.flatMap((folder) => names.map((name) => join(prefix, folder, name)));
  const found = [chosen ?? '', ...prefixes.filter(Boolean).flatMap(inside)].find(isFile);
  return found && resolve(found);
}

export function howToGetOidn(): string {
  const { LUMENFLOW_OIDN: chosen } = process.env;
  return (
    `Open Image Denoise was not found${chosen ? ` at LUMENFLOW_OIDN (${chosen})` : ''}; install it with ` +
    '"micromamba create -p DIR -c conda-forge openimagedenoise" or from openimagedenoise.org, and set LUMENFLOW_OIDN=DIR'
  );
}

export function requireOidn(): void {
  if (!findOidn()) throw new InputError({ message: `${howToGetOidn()}; or use "denoise", which needs nothing` });
}
