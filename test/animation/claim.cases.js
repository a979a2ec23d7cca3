import { readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { claimFile } from '../../dist/video/claim.js';
import { scratchFolder } from '../support/command.js';

test('another machine’s claim holds until it goes stale, and then just one of many takes it', async (t) => {
  const folder = scratchFolder(t);
  const [file, claim] = ['0.png', '.0.png.claim-0'].map((name) => join(folder, name));
  writeFileSync(claim, '1 elsewhere token\n');
  t.is(await claimFile(file), undefined);
  utimesSync(claim, 0, 0);
  const winners = (await Promise.all(Array.from({ length: 16 }, () => claimFile(file)))).filter(Boolean);
  t.is(winners.length, 1);
  await winners[0]();
  t.deepEqual(readdirSync(folder), []);
});
