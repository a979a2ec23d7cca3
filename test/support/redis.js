import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { Redis } from 'ioredis';
import { watch } from './child.js';
import { lumenflow, until } from './command.js';

// Each process that the tests start side by side has a listener of its own.
process.setMaxListeners(64);

/** A loopback port on which nothing listens. */
export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Resolves to `{ child, output(), stop(signal) }` once the process has printed `ready`. It ends with this one at the latest. */
export async function started(child, ready) {
  const { output, hasEnded, stop } = watch(child);
  const kill = () => child.kill('SIGKILL');
  process.on('exit', kill);
  child.on('close', () => process.off('exit', kill));
  await until(() => ready.test(output()) || hasEnded());
  if (!ready.test(output())) throw new Error(`${child.spawnfile} did not start: ${output()}`);
  return { child, output, stop: async (signal) => (await stop(signal)).code };
}

/** A Redis of our own, which keeps nothing on disk: `{ url, port, client, stop(), start() }`. */
export async function startRedis({ password, flags = [] } = {}) {
  const port = await freePort();
  const args = ['--bind', '127.0.0.1', '--port', port, '--save', '', '--dbfilename', `lumenflow-${port}.rdb`];
  if (password) args.push('--requirepass', password);
  let server;
  const redis = {
    port,
    url: `redis://${password ? `:${encodeURIComponent(password)}@` : ''}127.0.0.1:${port}`,
    async start() {
      const child = spawn('redis-server', [...args, ...flags].map(String), { cwd: tmpdir() });
      server = await started(child, /ready to accept connections/i);
      redis.client = new Redis({ host: '127.0.0.1', port, password });
    },
    async stop() {
      redis.client.disconnect();
      await server.stop();
    },
  };
  await redis.start();
  return redis;
}

export const startWorker = (url, cwd = tmpdir()) =>
  started(lumenflow(['worker', '--farm', url, '--threads', '1'], cwd).child, / serves /);

/** Bytes that Redis has received and sent so far. */
export async function bytesMoved({ client }) {
  const stats = await client.info('stats');
  const [received, sent] = ['input', 'output'].map((way) => Number(stats.match(`total_net_${way}_bytes:(\\d+)`)[1]));
  return { received, sent };
}
