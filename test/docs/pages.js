// Parses the README and the pages under docs/ into code blocks, prose and code spans.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

const FENCE = /^ *```(.*)\n([\s\S]*?)^ *```$/gm;

/** A page's fenced `blocks`, the `prose` around them, and the `spans` of code in that prose. */
export function parsePage(path, text) {
  const blocks = [...text.matchAll(FENCE)].map(({ 1: language, 2: code, index }) => ({
    language,
    code,
    place: `${path}:${text.slice(0, index).split('\n').length}`,
  }));
  const prose = text.replace(FENCE, '');
  const spans = [...prose.matchAll(/`([^`]+)`/g)].map(([, span]) => span.replace(/\s+/g, ' '));
  return { path, blocks, prose, spans };
}

const inDocs = readdirSync(join(ROOT, 'docs'), { recursive: true }).map((name) => `docs/${name.replaceAll('\\', '/')}`);

export const PAGES = ['README.md', ...inDocs.filter((path) => path.endsWith('.md')).sort()].map((path) =>
  parsePage(path, readFileSync(join(ROOT, path), 'utf8').replaceAll('\r', '')),
);

export const SCRIPTS = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).scripts;

/** The commands of a page's or a block's text, without their comments. */
export const commandsIn = (code) =>
  code
    .replace(/(^| )#.*/gm, '')
    .replaceAll('\\\n', ' ')
    .split(/\n|&&/)
    .map((command) => command.trim())
    .filter(Boolean);
