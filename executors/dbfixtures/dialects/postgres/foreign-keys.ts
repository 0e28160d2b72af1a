import { type StepContext, StepError } from '../../../../src/contract/executor.ts';
import { countOf, toText } from '../../../../src/values/text.ts';
import type { DatabaseSession } from '../../../sql/session.ts';
import type { RestoreChecks } from '../dialect.ts';

/** Foreign keys from or to the tables. */
const FOREIGN_KEYS = `
  SELECT quote_ident(conname) AS name, conrelid::regclass::text AS child, confrelid::regclass::text AS parent,
    regexp_replace(pg_get_constraintdef(key.oid), ' NOT VALID$', '') AS definition,
    quote_nullable(obj_description(key.oid, 'pg_constraint')) AS comment,
    conrelid = ANY($1::oid[]) AS is_loaded, convalidated AS was_valid, confdeltype AS action,
    NOT (row_security_active(conrelid) OR row_security_active(confrelid)) AS sees_all_rows,
    CASE relkind WHEN 'p' THEN '' ELSE 'ONLY' END AS scope, pairs.*
  FROM pg_constraint AS key JOIN pg_class ON pg_class.oid = conrelid, LATERAL (
    SELECT
      format('%s AND NOT EXISTS (SELECT FROM %s AS parent WHERE %s)',
        string_agg(format('child.%I IS NOT NULL', own.attname), ' AND '), confrelid::regclass,
        -- The key's own operator may be off the search path. A plain = would then compare citext as text.
        string_agg(format('parent.%I OPERATOR(%s.%s) child.%I',
          other.attname, oprnamespace::regnamespace, oprname, own.attname), ' AND ')) AS orphans,
      string_agg(format('%I = %s', own.attname, CASE confdeltype WHEN 'd' THEN 'DEFAULT' ELSE 'NULL' END), ', ')
        -- Since PostgreSQL 15, a key may name the columns to set.
        FILTER (WHERE coalesce(nullif(to_jsonb(key) -> 'confdelsetcols', 'null') @> to_jsonb(own_number), true)) AS blanks
    FROM unnest(conkey, confkey, conpfeqop) AS pair (own_number, other_number, equality)
    JOIN pg_operator ON pg_operator.oid = equality
    JOIN pg_attribute AS own ON own.attrelid = conrelid AND own.attnum = own_number
    JOIN pg_attribute AS other ON other.attrelid = confrelid AND other.attnum = other_number) AS pairs
  WHERE contype = 'f' AND conparentid = 0 AND (conrelid = ANY($1::oid[]) OR confrelid = ANY($1::oid[]))`;

type ForeignKey = {
  readonly name: string;
  readonly child: string;
  readonly parent: string;
  readonly definition: string;
  readonly comment: string;
  /** `c` for CASCADE, `n` for SET NULL, `d` for SET DEFAULT. */
  readonly action: string;
  readonly scope: string;
  /** A condition on the rows of `child` whose parent is gone. */
  readonly orphans: string;
  /** The assignments of SET NULL or SET DEFAULT. */
  readonly blanks: string;
  readonly is_loaded: boolean;
  readonly was_valid: boolean;
  /** Row security may hide a parent, whose children would then look like orphans. */
  readonly sees_all_rows: boolean;
};

const PURPOSE = 'check the foreign keys of the fixtures';

/** The SQLSTATEs of violated constraints start with this. */
const VIOLATION = '23';

/**
 * Drops the foreign keys, and gives what adds them again. The fixtures' own rows must then satisfy them. Rows of other
 * tables whose parent has not come back meet their key's ON DELETE, and stay if that would have refused.
 */
export async function dropForeignKeys(session: DatabaseSession, tableIds: string): Promise<RestoreChecks> {
  const purpose = 'turn off foreign keys';
  const keys = (await session.run({ sql: FOREIGN_KEYS, parameters: [tableIds], purpose })) as ForeignKey[];
  for (const { child, name } of keys)
    await session.run({ sql: `ALTER TABLE ${child} DROP CONSTRAINT ${name}`, purpose });

  return async (note) => {
    // No table can be altered while a deferred check on it is pending.
    await session.run({ sql: 'SET CONSTRAINTS ALL IMMEDIATE', purpose: PURPOSE });
    for (const key of keys) await applyDeleteAction(session, key);
    for (const key of keys) await restoreForeignKey(session, key, note);
  };
}

async function restoreForeignKey(session: DatabaseSession, key: ForeignKey, note: StepContext['note']): Promise<void> {
  const mayKeepOrphans = key.sees_all_rows && !(key.is_loaded && key.was_valid);
  const orphans = mayKeepOrphans ? await countOrphans(session, key) : 0;
  await addForeignKey(session, key, { isValid: mayKeepOrphans ? orphans === 0 : key.was_valid });
  if (orphans > 0 && !key.is_loaded) note(describeOrphans(key, orphans));
}

async function applyDeleteAction(session: DatabaseSession, key: ForeignKey): Promise<void> {
  const { action, scope, child, blanks, orphans } = key;
  const update = `UPDATE ${scope} ${child} AS child SET ${blanks}`;
  const statement = { c: `DELETE FROM ${scope} ${child} AS child`, n: update, d: update }[action];
  if (statement === undefined || key.is_loaded || !key.was_valid || !key.sees_all_rows) return;
  try {
    await session.run({ sql: `SAVEPOINT orphans; ${statement} WHERE ${orphans}; RELEASE orphans`, purpose: PURPOSE });
  } catch (error) {
    // A further table may hold on to the rows.
    if (!(error instanceof StepError && toText(error.result.errcode).startsWith(VIOLATION))) throw error;
    await session.run({ sql: 'ROLLBACK TO orphans', purpose: PURPOSE });
  }
}

async function countOrphans(session: DatabaseSession, { scope, child, orphans }: ForeignKey): Promise<number> {
  const sql = `SELECT count(*) FROM ${scope} ${child} AS child WHERE ${orphans}`;
  const [row] = await session.run({ sql, purpose: PURPOSE });
  return Number(row?.count);
}

async function addForeignKey(session: DatabaseSession, key: ForeignKey, { isValid }: { isValid: boolean }) {
  const { child, name, definition, comment } = key;
  const add = `ALTER TABLE ${child} ADD CONSTRAINT ${name} ${definition} ${isValid ? '' : 'NOT VALID'}`;
  await session.run({ sql: `${add}; COMMENT ON CONSTRAINT ${name} ON ${child} IS ${comment}`, purpose: PURPOSE });
}

function describeOrphans({ child, parent, name }: ForeignKey, count: number): string {
  const cause = `${child} keeps ${countOf(count, 'row')} whose row in ${parent} is gone, so ${name} is left NOT VALID`;
  return `${cause}; to empty ${child}, give it a fixture that holds []`;
}
