import { InputError } from '../../domain/errors.js';

const DEFAULT_PORT = 6379;

/** Where a farm's Redis is. Only `shown` may appear in a message. */
export interface FarmAddress {
  readonly shown: string;
  readonly options: {
    readonly host: string;
    readonly port: number;
    readonly db: number;
    readonly username?: string;
    readonly password?: string;
    readonly tls?: { readonly servername?: string };
  };
}

/** The text is never quoted back: a mistyped URL still holds its password. */
function refuse(): never {
  throw new InputError({
    field: 'farm',
    message:
      'expected redis://[USER:PASSWORD@]HOST[:PORT][/DATABASE], or rediss:// for TLS; percent-encode any of / ? # % in a password',
  });
}

function partsOf(text: string): { url: URL; username: string; password: string } {
  try {
    const url = new URL(text);
    return { url, username: decodeURIComponent(url.username), password: decodeURIComponent(url.password) };
  } catch {
    return refuse();
  }
}

/** What the URL leaves out may come from `LUMENFLOW_FARM_PASSWORD` and `LUMENFLOW_FARM_TLS`. */
export function parseAddress(text: string, env: NodeJS.ProcessEnv = process.env): FarmAddress {
  const { url, username, password } = partsOf(text);
  const { protocol, hostname, pathname, search, hash } = url;
  if (!/^rediss?:$/.test(protocol) || !hostname || !/^(\/\d{0,5})?$/.test(pathname) || search || hash) refuse();
  const secure = protocol === 'rediss:' || !['', '0', 'false'].includes(env.LUMENFLOW_FARM_TLS ?? '');
  const [port, db] = [Number(url.port || DEFAULT_PORT), Number(pathname.slice(1))];
  const isName = !/^(\[.*\]|[\d.]+)$/.test(hostname);
  return {
    shown: `${secure ? 'rediss' : 'redis'}://${hostname}:${port}${db > 0 ? `/${db}` : ''}`,
    options: {
      host: hostname.replace(/^\[|\]$/g, ''),
      port,
      db,
      username: username || undefined,
      password: password || env.LUMENFLOW_FARM_PASSWORD || undefined,
      tls: secure ? { servername: isName ? hostname : undefined } : undefined,
    },
  };
}
