import { toText } from '../../../../src/values/text.ts';
import type { DatabaseSession } from '../../../sql/session.ts';
import type { RestoreChecks } from '../dialect.ts';
import { dropForeignKeys } from './foreign-keys.ts';

/** Rows that are deleted from `source` may go from `target` too: through a view or a rule, inheritance or partitioning. */
const LINKS = `
  SELECT ev_class AS source, refobjid AS target FROM pg_rewrite
  JOIN pg_depend ON classid = 'pg_rewrite'::regclass AND objid = pg_rewrite.oid AND refclassid = 'pg_class'::regclass
  UNION ALL
  SELECT inhparent, inhrelid FROM pg_inherits
  UNION ALL
  SELECT inhrelid, inhparent FROM pg_inherits JOIN pg_class ON oid = inhrelid AND relispartition`;

/** The named tables and views, and all that they lead to. */
const LOADED_TABLES = `
  WITH RECURSIVE loaded (relation) AS (
    SELECT to_regclass(name)::oid FROM json_array_elements_text($1) AS name
    UNION
    SELECT target FROM loaded JOIN (${LINKS}) AS links ON source = relation)
  SELECT array_agg(oid)::text AS ids, bool_or(relhasrules) AS redirects, current_setting('is_superuser') AS superuser
  FROM loaded JOIN pg_class ON oid = relation`;

/** A view's triggers are not among them: they are how rows get into it. */
const TRIGGERS = `
  SELECT format('ALTER TABLE %s DISABLE TRIGGER %I', tgrelid::regclass, tgname) AS lift,
    format('ALTER TABLE %s ENABLE TRIGGER %I', tgrelid::regclass, tgname) AS restore
  FROM pg_trigger JOIN pg_class ON pg_class.oid = tgrelid
  WHERE tgenabled = 'O' AND relkind <> 'v'`;

const PURPOSE = 'turn off foreign keys and triggers';

/** A superuser can silence foreign keys and triggers for one transaction. An owner has to lift each of them. */
export async function suspendChecks(
  session: DatabaseSession,
  tables: readonly string[],
): Promise<RestoreChecks | undefined> {
  const [loaded] = await session.run({ sql: LOADED_TABLES, parameters: [JSON.stringify(tables)], purpose: PURPOSE });
  if (loaded?.superuser !== 'on') return suspendAsOwner(session, toText(loaded?.ids ?? '{}'));
  // The role of a replica would also silence the rules and the triggers that put the rows in their place.
  if (loaded.redirects) return disableTriggers(session, "relkind = 'r' AND relpersistence <> 't'");
  await session.run({ sql: 'SET LOCAL session_replication_role = replica', purpose: PURPOSE });
  return undefined;
}

async function suspendAsOwner(session: DatabaseSession, tableIds: string): Promise<RestoreChecks> {
  const addForeignKeys = await dropForeignKeys(session, tableIds);
  const enableTriggers = await disableTriggers(session, 'NOT tgisinternal AND tgrelid = ANY($1::oid[])', tableIds);
  return async (note) => {
    await addForeignKeys(note);
    await enableTriggers(note);
  };
}

async function disableTriggers(
  session: DatabaseSession,
  condition: string,
  ...parameters: string[]
): Promise<RestoreChecks> {
  const triggers = await session.run({ sql: `${TRIGGERS} AND ${condition}`, parameters, purpose: PURPOSE });
  const joinAll = (column: string) => triggers.map((trigger) => toText(trigger[column])).join(';\n');
  await session.run({ sql: joinAll('lift'), purpose: PURPOSE });
  return async () => {
    await session.run({ sql: joinAll('restore'), purpose: 'turn the triggers on again' });
  };
}
