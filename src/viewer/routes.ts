import { readFile } from 'node:fs/promises';
import type { ServerResponse } from 'node:http';
import { defaulted } from '../domain/codec/codec.js';
import { record } from '../domain/codec/composites.js';
import { decodeOrThrow } from '../domain/codec/decode.js';
import { flag, nonNegative, numberIn, oneOf } from '../domain/codec/leaves.js';
import type { LiveView } from './live-view.js';
import { MARKUP, STYLE } from './markup.js';
import { LAYERS } from './protocol.js';

export interface Reply {
  readonly status?: number;
  readonly type?: string;
  readonly headers?: Readonly<Record<string, string | number>>;
  readonly body?: string | Uint8Array;
}

const NOT_FOUND: Reply = { status: 404, body: 'Not found\n' };
const DONE: Reply = { status: 204 };

const amount = (max: number) => defaulted(numberIn({ min: -max, max: max }), 0, '');
const move = record('', {
  ...{ turn: amount(1e6), tilt: amount(1e6), dolly: amount(16), right: amount(16), up: amount(16) },
  reset: defaulted(flag, false, ''),
});

function picture(view: LiveView, query: URLSearchParams): Reply {
  const layer = decodeOrThrow(oneOf(...LAYERS), query.get('layer') ?? 'color');
  const exposure = query.get('exposure') ?? '1';
  const found = view.picture(layer, exposure === 'auto' ? exposure : decodeOrThrow(nonNegative, Number(exposure)));
  if (!found) return NOT_FOUND;
  const headers = { 'Picture-Width': found.width, 'Picture-Height': found.height };
  return { type: 'application/octet-stream', headers, body: found.bytes };
}

function pixel(view: LiveView, query: URLSearchParams): Reply {
  const values = view.pixel(Number(query.get('x')), Number(query.get('y')));
  return values ? json(values) : NOT_FOUND;
}

function camera({ onMove }: LiveView, query: URLSearchParams): Reply {
  if (!onMove) return NOT_FOUND;
  const fields = [...query].map(([key, value]) => [key, value === 'true' || Number(value)]);
  onMove(decodeOrThrow(move, Object.fromEntries(fields)));
  return DONE;
}

function stop(view: LiveView): Reply {
  view.stop();
  return DONE;
}

const json = (value: unknown): Reply => ({ type: 'application/json', body: JSON.stringify(value) });

/** All arguments are in the query, so no request has a body to read. */
const ROUTES = new Map<string, (view: LiveView, query: URLSearchParams) => Reply>([
  ['GET /', () => ({ type: 'text/html; charset=utf-8', body: MARKUP })],
  ['GET /style.css', () => ({ type: 'text/css', body: STYLE })],
  ['GET /status', (view) => json(view.status)],
  ['GET /picture', picture],
  ['GET /pixel', pixel],
  ['POST /camera', camera],
  ['POST /stop', stop],
]);

/** The page's modules, as the build has compiled them. */
async function script(path: string): Promise<Reply> {
  if (!/^\/(page\/[a-z-]+|protocol)\.js$/.test(path)) return NOT_FOUND;
  return readFile(new URL(`.${path}`, import.meta.url)).then(
    (body) => ({ type: 'text/javascript', body }),
    () => NOT_FOUND,
  );
}

export async function answer(view: LiveView, method: string | undefined, url: string): Promise<Reply> {
  const [path, query] = url.split('?');
  const route = ROUTES.get(`${method} ${path}`);
  if (route) return route(view, new URLSearchParams(query));
  return method === 'GET' ? script(path) : NOT_FOUND;
}

/** Server-sent events. Each status is whole, so a page that falls behind is sent none until it has caught up. */
export function streamStatus(view: LiveView, response: ServerResponse): void {
  let missed = false;
  const sendStatus = (): void => {
    missed = response.writableNeedDrain;
    if (!missed) response.write(`data: ${JSON.stringify(view.status)}\n\n`);
  };
  response.writeHead(200, { 'Content-Type': 'text/event-stream' });
  const subscription = view.statuses.subscribe(sendStatus);
  response.on('drain', () => missed && sendStatus());
  response.on('close', () => subscription.unsubscribe());
}
