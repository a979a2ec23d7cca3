import test from 'ava';
import { ThreadPool } from '../../dist/runtime/thread-pool.js';

test('a closed pool refuses a task, rather than start a thread for it', async (t) => {
  const pool = new ThreadPool(new URL('../../dist/executors/worker.js', import.meta.url), 1);
  await pool.close();
  await t.throwsAsync(pool.run({ units: [], context: {} }), { message: 'its threads are closed' });
});
