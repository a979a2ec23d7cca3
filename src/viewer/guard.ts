import { randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';

const LOOPBACK_NAMES = ['127.0.0.1', 'localhost'];

/** Nothing is loaded from elsewhere, and no other page may frame or embed what is served. */
export const GUARD_HEADERS = {
  'Content-Security-Policy': "default-src 'self'; img-src data:; base-uri 'none'; frame-ancestors 'none'",
  'Cross-Origin-Resource-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
  'Referrer-Policy': 'same-origin',
  'Cache-Control': 'no-store',
};

/** Every user of the machine can reach loopback, so the page lives under a path that only its owner is told. */
export const secretRoot = (): string => `/${randomBytes(16).toString('hex')}/`;

/** What a request asks for below the secret root, from its slash on; undefined if it does not know the secret. */
export function pathBelow(root: string, url = ''): string | undefined {
  const [expected, actual] = [root, url.slice(0, root.length)].map((text) => Buffer.from(text));
  return expected.length === actual.length && timingSafeEqual(expected, actual)
    ? url.slice(root.length - 1)
    : undefined;
}

/**
 * Whether a request is from our own page, or from a program on this machine. Any web page that the user has open can
 * reach loopback too: under its own origin, or under its own host name once it has pointed that at 127.0.0.1.
 */
export function isOwn({ headers }: IncomingMessage, path: string, port: number): boolean {
  const { host = '', origin, 'sec-fetch-site': site = 'none', 'sec-fetch-dest': destination } = headers;
  if (!LOOPBACK_NAMES.some((name) => host === new URL(`http://${name}:${port}`).host)) return false;
  if (origin !== undefined && origin !== `http://${host}`) return false;
  const followsLink = path === '/' && destination === 'document';
  return site === 'none' || site === 'same-origin' || followsLink;
}
