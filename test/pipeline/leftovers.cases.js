// Locks and temporary files: a living process's are respected, and a dead one's are cleared.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import test from 'ava';
import { animate } from 'lumenflow';
import { thisProcess } from '../../dist/formats/files/owner.js';
import { checkWritable } from '../../dist/formats/write-atomically.js';
import { lockCheckpoint } from '../../dist/pipeline/checkpoint/lock.js';
import { scratchFolder } from '../support/command.js';
import { needs } from '../support/needs.js';
import { cornellBox } from '../support/scenes.js';

const moduleAt = (path) => JSON.stringify(new URL(`../../dist/${path}`, import.meta.url).href);

const WRITER = `
import { lockCheckpoint } from ${moduleAt('pipeline/checkpoint/lock.js')};
import { writeAtomically } from ${moduleAt('formats/write-atomically.js')};
process.on('message', () => process.exit());
await lockCheckpoint('a.ckpt', () => {});
await writeAtomically('a.ckpt', (async function* () {
  process.send('writing');
  await new Promise(() => {});
})());`;

/** A process that holds the lock of `a.ckpt`, and is stuck in the middle of writing it. */
async function stuckWriter(t) {
  const folder = scratchFolder(t);
  const stdio = ['ignore', 'inherit', 'inherit', 'ipc'];
  const child = spawn(process.execPath, ['--input-type=module', '-e', WRITER], { cwd: folder, stdio });
  t.teardown(() => child.kill('SIGKILL'));
  await once(child, 'message');
  return { folder, file: join(folder, 'a.ckpt'), child, ended: once(child, 'exit') };
}

test('a writer’s files stay while it lives; once it is killed they go, and just one of many gets its lock', async (t) => {
  const { folder, file, child, ended } = await stuckWriter(t);
  const lock = () => lockCheckpoint(file, () => {});
  await checkWritable(file);
  await t.throwsAsync(lock(), { name: 'InputError', message: new RegExp(`another render \\(process ${child.pid}\\)`) });
  t.is(readdirSync(folder).length, 2);
  child.kill('SIGKILL');
  await ended;
  await checkWritable(file);
  const winners = (await Promise.allSettled(Array.from({ length: 16 }, lock))).filter(({ value }) => value);
  t.is(winners.length, 1);
  await winners[0].value();
  t.deepEqual(readdirSync(folder), []);
});

test('a process that exits in the middle of a write leaves nothing', async (t) => {
  const { folder, child, ended } = await stuckWriter(t);
  child.send('exit');
  await ended;
  t.deepEqual(readdirSync(folder), []);
});

test('a temporary file of an unknown maker goes only when it is old', async (t) => {
  const folder = scratchFolder(t);
  const [fresh, old, other] = ['.lumenflow-00000000-1-1-0123456789ab.tmp', '.lumenflow-0123456789ab.tmp', 'mine.tmp'];
  for (const name of [fresh, old, other]) writeFileSync(join(folder, name), '');
  for (const name of [old, other]) utimesSync(join(folder, name), 0, 0);
  await checkWritable(join(folder, 'a.png'));
  t.deepEqual(readdirSync(folder).sort(), [fresh, other]);
});

test('another machine’s lock is watched: refused if it is touched, and taken once it is silent', async (t) => {
  const folder = scratchFolder(t);
  const [file, lock] = ['a.ckpt', 'a.ckpt.lock'].map((name) => join(folder, name));
  const touchAt = (time) => () => utimesSync(lock, time, time);
  const inAnHour = new Date(Date.now() + 3_600_000);
  writeFileSync(lock, '7 elsewhere\n');
  await t.throwsAsync(lockCheckpoint(file, touchAt(inAnHour)), { message: /process 7 on elsewhere\) is using/ });
  await (await lockCheckpoint(file, touchAt(0)))();
  t.deepEqual(readdirSync(folder), []);
});

needs('/proc', existsSync('/proc/self/stat'))(
  'a lock whose number has passed to another process is taken',
  async (t) => {
    const file = join(scratchFolder(t), 'a.ckpt');
    writeFileSync(`${file}.lock`, `${process.pid} ${hostname()} ${thisProcess().space}:1\n`);
    await (await lockCheckpoint(file, () => t.fail('there is nothing to wait for')))();
    t.false(existsSync(`${file}.lock`));
  },
);

needs('ffmpeg')('a video that is interrupted before its first frame leaves nothing', async (t) => {
  const folder = scratchFolder(t);
  const controller = new AbortController();
  const onProgress = () => controller.abort(new Error('enough'));
  const options = { orbit: true, threads: 1, outputs: [join(folder, 'a.mp4')], signal: controller.signal, onProgress };
  await t.throwsAsync(
    animate(cornellBox(), options).forEach(() => {}),
    { message: 'enough' },
  );
  t.deepEqual(readdirSync(folder), []);
});
