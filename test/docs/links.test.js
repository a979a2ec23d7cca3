// Checks that every file, heading, source path and npm script that a page refers to exists.
import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import test from 'ava';
import { commandsIn, PAGES, parsePage, ROOT, SCRIPTS } from './pages.js';

/** Anchors are made as on GitHub, which numbers a repeated heading. */
function anchorsOf({ prose }) {
  const names = [...prose.matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .replace(/\]\(.*?\)/g, '')
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
  return names.map((name, index) => {
    const earlier = names.slice(0, index).filter((other) => other === name).length;
    return earlier === 0 ? name : `${name}-${earlier}`;
  });
}

function brokenLinks(page) {
  const leadsSomewhere = (link) => {
    const [file, anchor] = link.split('#');
    const path = file && posix.join(posix.dirname(page.path), file);
    if (!existsSync(join(ROOT, path))) return false;
    const target = path ? PAGES.find((other) => other.path === path) : page;
    return anchor === undefined || (target !== undefined && anchorsOf(target).includes(anchor));
  };
  const links = [...page.prose.matchAll(/(?:\]\(|\b(?:src|href)=")(?!https?:)([^)"\s]+)/g)].map(([, link]) => link);
  return links.filter((link) => !leadsSomewhere(link));
}

/** `NAME` stands for the reader's own file, whose folder must exist. */
function missingPaths({ spans }) {
  const paths = spans.flatMap(
    (span) => span.match(/(?<=^| )(src|test|scripts|bench|fixtures|examples|docs)\/\S*/g) ?? [],
  );
  return paths.filter((path) => !existsSync(join(ROOT, path.replace(/(NAME|\*).*/, ''))));
}

function missingScripts({ spans, blocks }) {
  const commands = blocks.filter(({ language }) => language === 'sh').flatMap(({ code }) => commandsIn(code));
  const names = [...spans, ...commands].flatMap((command) => /^npm run (\S+)/.exec(command)?.[1] ?? []);
  return names.filter((name) => !Object.hasOwn(SCRIPTS, name));
}

const inAllPages = (faultsOf) => PAGES.flatMap((page) => faultsOf(page).map((fault) => `${page.path}: ${fault}`));

test('every link leads to a file, and to a heading if it names one', (t) => t.deepEqual(inAllPages(brokenLinks), []));
test('every path into the repository exists', (t) => t.deepEqual(inAllPages(missingPaths), []));
test('every npm script exists', (t) => t.deepEqual(inAllPages(missingScripts), []));

test('the README leads to every page', (t) => {
  const reached = new Set(['README.md']);
  for (const path of reached) {
    const { prose = '' } = PAGES.find((page) => page.path === path) ?? {};
    for (const [, file] of prose.matchAll(/\]\(([^)#]+\.md)/g)) reached.add(posix.join(posix.dirname(path), file));
  }
  t.deepEqual(
    PAGES.map(({ path }) => path).filter((path) => !reached.has(path)),
    [],
  );
});

test('the checks report broken links, paths and scripts', (t) => {
  const links = ['library.md', '#a-b', '#a-b-1', '#a-b-2', '#comment', 'gone.md', 'library.md#gone'];
  const text = [
    '# A `b`\n## A, b\n```sh\n# comment\nnpm run gone\n```',
    '`src/index.ts` `src/gone.ts` `src/cli/NAME.ts` `npm run lint`',
    ...links.map((link) => `[text](${link})`),
  ];
  const page = parsePage('docs/page.md', text.join('\n'));
  t.deepEqual(brokenLinks(page), links.slice(3));
  t.deepEqual(missingPaths(page), ['src/gone.ts']);
  t.deepEqual(missingScripts(page), ['gone']);
});
