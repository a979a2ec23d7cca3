import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { decodeOrThrow } from '../domain/codec/decode.js';
import { wholeIn } from '../domain/codec/leaves.js';
import { InputError, messageOf } from '../domain/errors.js';
import type { RenderOptions } from '../pipeline/options.js';
import type { Scope } from '../pipeline/scope.js';
import { GUARD_HEADERS, isOwn, pathBelow, secretRoot } from './guard.js';
import type { LiveView } from './live-view.js';
import { answer, type Reply, streamStatus } from './routes.js';

const LOOPBACK = '127.0.0.1';
/** At the end, open pages get this long to fetch the last picture. They hang up when they have it. */
const LAST_FETCH_MS = 2000;

function send(
  response: ServerResponse,
  { status = 200, type = 'text/plain; charset=utf-8', headers, body }: Reply,
): void {
  response.writeHead(status, { 'Content-Type': type, ...headers }).end(body);
}

interface ServerOptions extends Pick<RenderOptions, 'signal' | 'onView'> {
  /** 0 means any free one. */
  readonly port?: number;
}

/** Serves a live page until the scope ends. */
export async function serveView(scope: Scope, view: LiveView, options: ServerOptions): Promise<void> {
  const { port: wanted = 0 } = options;
  decodeOrThrow(wholeIn(0, 65_535), wanted, { placeOf: () => ({ field: 'view' }) });
  const pages = new Set<ServerResponse>();
  const root = secretRoot();
  const server = createServer((request, response) => {
    for (const [name, value] of Object.entries(GUARD_HEADERS)) response.setHeader(name, value);
    const path = pathBelow(root, request.url);
    if (path === undefined) {
      send(response, { status: 403, body: 'Open the whole address that Lumenflow printed, with its secret.\n' });
    } else if (!isOwn(request, path, request.socket.localPort ?? 0)) {
      send(response, { status: 403, body: 'This page answers only to itself, on this machine.\n' });
    } else if (request.method === 'GET' && path === '/events') {
      pages.add(response.on('close', () => pages.delete(response)));
      streamStatus(view, response);
    } else {
      answer(view, request.method, path)
        .catch((thrown): Reply => ({ status: thrown instanceof InputError ? 400 : 500, body: messageOf(thrown) }))
        .then((reply) => send(response, reply));
    }
  });
  await once(server.listen(wanted, LOOPBACK), 'listening').catch((cause) => {
    const why = cause.code === 'EADDRINUSE' ? 'is in use' : `cannot be opened (${messageOf(cause)})`;
    throw new InputError({ field: 'view', message: `port ${wanted} ${why}; name another, or none for any free one` });
  });
  scope.defer(async (failure) => {
    view.update(failure === undefined ? { phase: 'closed' } : { phase: 'failed', problem: messageOf(failure) });
    const signal = AbortSignal.timeout(LAST_FETCH_MS);
    await Promise.allSettled([...pages].map((page) => once(page, 'close', { signal })));
    const closed = once(server.close(), 'close');
    server.closeAllConnections();
    await closed;
  }, options.signal);
  options.onView?.(`http://${LOOPBACK}:${(server.address() as AddressInfo).port}${root}`);
}
