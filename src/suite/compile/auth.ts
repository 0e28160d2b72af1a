import { note } from '../../diagnostics/diagnostic.ts';
import type { Expression } from '../../template/context.ts';
import { parseJson } from '../../values/json/parse.ts';
import { entriesOf, isMapping } from '../../values/value.ts';
import { depthOf, STEP_DEPTH } from '../defaults.ts';
import type { Fields } from '../fields.ts';
import { type Entry, isNull } from '../node.ts';
import { type Compiler, compileValue, constant } from './expression.ts';

const BASIC_KEYS = ['basic_auth_user', 'basic_auth_password'];

const isAuthorization = (name: string) => name.toLowerCase() === 'authorization';

/** An `auth` from `defaults` gives way to an Authorization header or a basic login that is written at least as near. */
export function yieldToWrittenLogin(auth: Expression, name: string, fields: Fields, compiler: Compiler): Expression {
  const own = fields.entry(name);
  const depth = own ? depthOf(own.key) : STEP_DEPTH;
  const isAsNear = (entry: Entry | undefined): entry is Entry =>
    entry !== undefined && !isNull(entry.value) && depthOf(entry.key) >= depth;
  const headers = fields.entry('headers');
  const written = headers?.value.kind === 'mapping' ? headers.value.entries : [];
  const rivals = [
    ...written.filter(({ key }) => isAuthorization(key.text)),
    ...BASIC_KEYS.map((key) => fields.entry(key)),
  ];
  const rival = rivals.find(isAsNear);

  if (depth === STEP_DEPTH) {
    if (rival) compiler.report(note('if auth sets the Authorization header, this is not sent', rival.key));
    return auth;
  }
  if (rival) return constant(null);
  if (!isAsNear(headers) || headers.value.kind !== 'scalar') return auth;

  const computed = compileValue({ ...headers.value, over: undefined }, compiler);
  return (context) => {
    const value = computed(context);
    const given = typeof value === 'string' ? parseJson(value) : value;
    const hasRival = isMapping(given) && entriesOf(given).some(([key, item]) => isAuthorization(key) && item !== null);
    return hasRival ? null : auth(context);
  };
}
