import { toText } from '../../../../src/values/text.ts';
import type { DatabaseSession } from '../../../sql/session.ts';
import { SEQUENCE_START } from '../dialect.ts';

/** The columns that own a sequence or draw their default from it. */
const FED = `
  SELECT objid AS sequence, refobjid AS relation, refobjsubid AS number FROM pg_depend
  WHERE classid = 'pg_class'::regclass AND refclassid = 'pg_class'::regclass AND deptype IN ('a', 'i')
  UNION
  SELECT refobjid, adrelid, adnum FROM pg_depend JOIN pg_attrdef ON pg_attrdef.oid = objid
  WHERE classid = 'pg_attrdef'::regclass AND refclassid = 'pg_class'::regclass`;

/**
 * The columns that hold a sequence's ids, each with the SQL for its highest if that can be read. Those of foreign keys
 * count too, since a new row would otherwise inherit the children of one that the load has deleted.
 */
const ID_COLUMNS = `
  WITH fed AS (${FED})
  SELECT sequence,
    CASE WHEN atttypid = ANY('{int2,int4,int8,numeric}'::regtype[]) AND relkind IN ('r', 'p')
      AND has_schema_privilege(relnamespace, 'USAGE') AND has_column_privilege(attrelid, attnum, 'SELECT')
      AND NOT row_security_active(attrelid)
    THEN format('(SELECT max(%I) FROM %s)', attname, attrelid::regclass) END AS highest
  FROM (
    TABLE fed
    UNION
    SELECT sequence, conrelid, conkey[array_position(confkey, number::int2)] FROM fed
    JOIN pg_constraint ON contype = 'f' AND confrelid = relation AND number = ANY(confkey)
  ) AS link
  JOIN pg_attribute ON attrelid = relation AND attnum = number
  JOIN pg_class ON pg_class.oid = relation AND relpersistence <> 't'`;

/**
 * The SQL that sets each sequence. One whose ids cannot all be seen, such as one that the service calls itself, is never
 * set back. Nor is one that cannot reach the usual start.
 */
const SETTERS = `
  SELECT format(
    'SELECT setval(%1$s, least(id, %2$s)::bigint) FROM greatest(%3$s) AS id WHERE id >= %4$s',
    seqrelid, seqmax,
    concat_ws(', ', 'NULL::numeric', ids.highest,
      CASE WHEN reaches_start THEN '${SEQUENCE_START}' END,
      CASE WHEN (reaches_start AND ids.are_all_seen) IS NOT TRUE AND has_sequence_privilege(seqrelid, 'SELECT, USAGE')
        THEN format('pg_sequence_last_value(%s)', seqrelid) END),
    CASE WHEN reaches_start THEN seqmin ELSE seqstart END) AS setter
  FROM pg_sequence
  JOIN pg_class ON pg_class.oid = seqrelid
  JOIN pg_namespace ON pg_namespace.oid = relnamespace
  CROSS JOIN LATERAL (SELECT ${SEQUENCE_START} BETWEEN seqmin AND seqmax AS reaches_start) AS bounds
  LEFT JOIN (
    SELECT sequence, string_agg(highest, ', ') AS highest, bool_and(highest IS NOT NULL) AS are_all_seen
    FROM (${ID_COLUMNS}) AS id_columns GROUP BY sequence
  ) AS ids ON ids.sequence = seqrelid
  WHERE seqincrement > 0 AND relpersistence <> 't' AND nspname NOT LIKE '\\_timescaledb%'
    AND has_sequence_privilege(seqrelid, 'UPDATE')`;

/** Lets every sequence go on above the usual start, and above the highest id that came from it. */
export async function resetSequences(session: DatabaseSession): Promise<void> {
  const purpose = 'reset the sequences';
  const setters = await session.run({ sql: SETTERS, purpose });
  await session.run({ sql: setters.map(({ setter }) => toText(setter)).join(';\n'), purpose });
}
