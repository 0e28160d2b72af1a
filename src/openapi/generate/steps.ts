import { entriesOf, isMapping, keysOf, type Mapping, mappingOf, type Value } from '../../values/value.ts';
import type { Operation } from '../document/model.ts';
import { documentedAs, statusesOf } from '../document/operation.ts';
import type { Plan } from '../request/plan.ts';
import { textOf } from '../request/serialise.ts';
import { writeHeaders, writeParts } from '../request/write.ts';
import { literalData } from './text.ts';

export const KEY_OF = {
  path: 'path_parameters',
  query: 'query_parameters',
  header: 'headers',
  cookie: 'headers',
  body: 'json',
};

const KEY_ORDER = [
  ...['type', 'when', 'operation', 'fake', 'path_parameters', 'query_parameters', 'headers', 'basic_auth_user'],
  ...[
    'basic_auth_password',
    'json',
    'form',
    'multipart_form',
    'body',
    'validate',
    'allow_undocumented',
    'assertions',
    'vars',
  ],
];

/** The keys of a step that hold all the data of a request. */
export function dataKeys(operation: Operation, plan: Plan): Mapping {
  const { parameters, body } = plan;
  const keys: Mapping = {
    path_parameters: parameters.path,
    query_parameters: parameters.query,
    headers: writeHeaders(operation, plan),
  };
  if (body?.key === 'multipart_form') keys.multipart_form = partsOf(writeParts(body.value ?? {}, body.media));
  else if (body?.key === 'body') keys.body = textOf(body.value ?? '');
  else if (body) keys[body.key] = body.value ?? {};
  const filled = entriesOf(keys).filter(
    ([key, value]) => key === body?.key || !isMapping(value) || keysOf(value).length > 0,
  );
  return literalData(mappingOf(filled)) as Mapping;
}

/** Merges like `mergeOver`, except that a null is kept, so that it takes effect when the suite runs. */
export function layered(...layers: readonly Mapping[]): Mapping {
  const merged = new Map<string, Value>();
  for (const [key, value] of layers.flatMap((layer) => entriesOf(layer))) {
    const under = merged.get(key);
    merged.set(key, isMapping(under) && isMapping(value) ? layered(under, value) : value);
  }
  return mappingOf(merged);
}

/** The same keys, each with null, which removes what defaults or the document would supply. */
export function nulled(keys: Mapping): Mapping {
  return mappingOf(entriesOf(keys).map(([key, value]) => [key, isMapping(value) ? nulled(value) : null]));
}

/** The key that lets those of `statuses` pass which the operation does not document. */
export function allowingUndocumented(operation: Operation, statuses: readonly string[]): Mapping {
  const undocumented = statuses.map(Number).filter((status) => !documentedAs(status, statusesOf(operation)));
  return undocumented.length > 0 ? { allow_undocumented: undocumented } : {};
}

export function inKeyOrder(step: Mapping): Mapping {
  return mappingOf(entriesOf(step).sort(([a], [b]) => KEY_ORDER.indexOf(a) - KEY_ORDER.indexOf(b)));
}

function partsOf(parts: ReturnType<typeof writeParts>): Mapping {
  const shortened = Object.entries(parts).map(([name, list]) => {
    const written = list.map((part) => (part.content_type || part.value.startsWith('@') ? { ...part } : part.value));
    return [name, written.length === 1 ? (written[0] ?? '') : written] as const;
  });
  return mappingOf(shortened);
}
