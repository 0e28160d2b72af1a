// What the parameters of all databases' addresses have in common. None may be dropped in silence.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { StepContext } from '../../src/contract/executor.ts';
import { describeFileError } from '../../src/support/errors.ts';
import { badDsn } from './dsn.ts';

/** These size another client's pool or caches, or tune how it batches and locks. No result depends on them. */
const TUNES_ANOTHER_CLIENT = new Set([
  // Prisma, Supabase, pgx and Rails
  ...['connection_limit', 'pool_timeout', 'pgbouncer', 'statement_cache_size', 'max_connection_lifetime', 'supa'],
  ...['max_idle_connection_lifetime', 'pool_max_conns', 'pool_min_conns', 'default_query_exec_mode', 'pool'],
  // JDBC
  ...['preparethreshold', 'rewritebatchedinserts', 'rewritebatchedstatements', 'defaultrowfetchsize', 'stringtype'],
  ...['cacheprepstmts', 'prepstmtcachesize', 'prepstmtcachesqllimit', 'useserverprepstmts', 'autoreconnect'],
  // golang-migrate
  ...['x-multi-statement', 'x-multi-statement-max-size', 'x-no-lock', 'x-no-tx-wrap'],
]);

export const MIGRATIONS_TABLE = 'x-migrations-table';

export function tunesAnotherClient(name: string): boolean {
  return TUNES_ANOTHER_CLIENT.has(name.toLowerCase());
}

/** A server refuses a setting that it does not know, but only after a login that may have gone in the clear. */
export function refuseUnknownSecurity(names: Iterable<string>): void {
  const name = [...names].find((one) => /^[^.]*(?:ssl|tls|truststore|keystore|certificate)[^.]*$/i.test(one));
  if (name !== undefined) throw badDsn(`${name} is not supported`);
}

/** For the parameters that Venom accepts and ignores, which therefore cannot be refused. */
export function warnOfIgnored(names: readonly string[], context: StepContext): void {
  for (const name of names) context.warn(`dsn: ${name} is not supported, and has no effect`, 'dsn');
}

export function pickOneOf<Choice extends string>(name: string, written: string, choices: readonly Choice[]): Choice {
  const choice = choices.find((one) => one === written);
  if (choice === undefined) throw badDsn(`${name} must be one of ${choices.join(', ')}`);
  return choice;
}

/** Reads the certificate or key that a parameter holds or names. */
export function readPem(name: string, pathOrText: string, context: StepContext): string {
  if (pathOrText.includes('-----BEGIN')) {
    // The key may come from PGSSLKEY, where the runner does not look.
    if (name.endsWith('key')) context.hide(pathOrText);
    return pathOrText;
  }
  try {
    return readFileSync(resolve(context.cwd, pathOrText), 'utf8');
  } catch (error) {
    throw badDsn(`cannot read the ${name} ${pathOrText}: ${describeFileError(error)}`);
  }
}
