import { badDsn, parseUrl } from '../dsn.ts';

/** The keywords of a connection string with their values. */
export type Keywords = ReadonlyMap<string, string>;

const KEYWORD_BY_VARIABLE = {
  PGHOST: 'host',
  PGPORT: 'port',
  PGDATABASE: 'dbname',
  PGUSER: 'user',
  PGPASSWORD: 'password',
  PGPASSFILE: 'passfile',
  PGOPTIONS: 'options',
  PGAPPNAME: 'application_name',
  PGSSLMODE: 'sslmode',
  PGSSLCERT: 'sslcert',
  PGSSLKEY: 'sslkey',
  PGSSLROOTCERT: 'sslrootcert',
  PGCONNECT_TIMEOUT: 'connect_timeout',
  PGTZ: 'timezone',
  PGGEQO: 'geqo',
};

const PAIR = /\s*(?<keyword>[\w.]+)\s*=\s*(?:'(?<quoted>(?:[^'\\]|\\.)*)'|(?!')(?<bare>(?:[^\s\\]|\\.)*))/gsy;

/** Reads a URL or `keyword=value` pairs. What they leave out comes from the PG… variables. */
export function keywordsOf(dsn: string, env: Readonly<Record<string, string | undefined>>): Keywords {
  const defaults = Object.entries(KEYWORD_BY_VARIABLE).flatMap(([variable, keyword]) => {
    const value = env[variable];
    return value ? [[keyword, value] as const] : [];
  });
  const written = /^postgres(?:ql)?:\/\//.test(dsn) ? pairsInUrl(dsn) : pairsInText(dsn);
  return new Map([...defaults, ...written.map(([keyword, value]) => [keyword.toLowerCase(), value] as const)]);
}

function pairsInUrl(dsn: string): [string, string][] {
  const { user, password, host, port, name, parameters } = parseUrl(dsn);
  const pairs = [...Object.entries({ user, password, host, port, dbname: name }), ...parameters];
  return pairs.filter(([, value]) => value !== '');
}

function pairsInText(dsn: string): [string, string][] {
  const matches = [...dsn.matchAll(PAIR)];
  const rest = dsn.slice(matches.reduce((length, [text]) => length + text.length, 0)).trimStart();
  if (rest !== '') {
    const cause = /^[\w.]+\s*=\s*'/.test(rest)
      ? 'a quote is not closed'
      : 'expected keyword=value or a postgres:// URL';
    throw badDsn(`${cause}, at character ${dsn.length - rest.length + 1}`);
  }
  return matches.map(({ groups: { keyword = '', quoted, bare = '' } = {} }) => [
    keyword,
    (quoted ?? bare).replace(/\\(.)/gs, '$1'),
  ]);
}
