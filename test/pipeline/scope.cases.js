import { setImmediate } from 'node:timers/promises';
import test from 'ava';
import { EMPTY, lastValueFrom, NEVER, throwError } from 'rxjs';
import { scoped } from '../../dist/pipeline/scope.js';
import { until } from '../support/command.js';

/** A stream with two resources, whose releases take time and note what they are told. */
const holding = (log, stream, second = () => {}) =>
  scoped(async (scope) => {
    scope.defer(async (failure) => log.push(await setImmediate(`first ${failure?.message}`)));
    await setImmediate();
    scope.defer(async (failure) => second(log.push(await setImmediate(`second ${failure?.message}`))));
    return stream;
  });
const ended = (stream) => lastValueFrom(stream, { defaultValue: undefined });
const fail = (message) => () => Promise.reject(new Error(message));

test('resources are released last first, before the end is heard', async (t) => {
  const log = [];
  await ended(holding(log, EMPTY));
  t.deepEqual(log, ['second undefined', 'first undefined']);
});

test('a release that fails fails the stream, and the others still run', async (t) => {
  const log = [];
  await t.throwsAsync(ended(holding(log, EMPTY, fail('stuck'))), { message: 'stuck' });
  t.deepEqual(log, ['second undefined', 'first stuck']);
});

test('the stream’s own error outranks that of a release', async (t) => {
  const log = [];
  await t.throwsAsync(
    ended(
      holding(
        log,
        throwError(() => new Error('own')),
        fail('stuck'),
      ),
    ),
    { message: 'own' },
  );
  t.deepEqual(log, ['second own', 'first own']);
});

test('what is taken after the subscriber has left is released too', async (t) => {
  const log = [];
  holding(log, NEVER).subscribe().unsubscribe();
  await until(() => log.length === 2);
  t.deepEqual(log, ['second undefined', 'first undefined']);
});
