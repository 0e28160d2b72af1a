import { toText } from '../text.ts';
import { entriesOf, getKey, isMapping, type Mapping, mappingOf, type Value } from '../value.ts';

/** Keywords whose keys are names, not keywords. */
const NAME_MAPS = ['properties', 'patternProperties', 'definitions', '$defs', 'dependentSchemas', 'schemas'];
const DATA = ['enum', 'const'];
/** Keywords that can refuse null other than by `type` and `enum`. */
const IN_PLACE = ['$ref', 'allOf', 'anyOf', 'oneOf', 'not', 'const'];
const VALIDATING =
  /^(?:type|enum|const|format|pattern|required|multipleOf|uniqueItems|contains|dependencies|propertyNames|not|if|then|else|(?:all|any|one)Of|(?:min|max|exclusiveM)[a-zA-Z]+|(?:additionalI|i)tems|(?:additionalP|patternP|p)roperties)$/;

/** Where the schemas of a file differ from what ajv reads. */
export interface Dialect {
  /** In drafts 4 to 7, and in OpenAPI before 3.1, nothing beside a `$ref` counts. */
  readonly ignoresSiblings: boolean;
  readonly isOpenApi: boolean;
}

export function dialectOf(document: Value): Dialect {
  const at = (key: string) => (isMapping(document) ? toText(getKey(document, key)) : '');
  const version = at('openapi') || at('swagger');
  if (/^\d/.test(version)) return { isOpenApi: true, ignoresSiblings: !/^3\.[1-9]/.test(version) };
  return { isOpenApi: false, ignoresSiblings: /draft-0[467]/.test(at('$schema')) };
}

/** A file's schemas in a form that means to ajv what the dialect says. Pointers into it still hold. */
export function rewriteFor(dialect: Dialect, part: Value, holdsNames = false): Value {
  if (Array.isArray(part)) return part.map((item) => rewriteFor(dialect, item));
  if (!isMapping(part)) return part;
  const isReference = dialect.ignoresSiblings && typeof getKey(part, '$ref') === 'string';
  const kept = entriesOf(part).filter(([key]) => !(isReference && VALIDATING.test(key)));
  const rewritten = mappingOf(
    kept.map(([key, value]) => {
      if (holdsNames) return [key, rewriteFor(dialect, value)];
      return [key, DATA.includes(key) ? value : rewriteFor(dialect, value, NAME_MAPS.includes(key))];
    }),
  );
  return dialect.isOpenApi && !holdsNames ? withNullAllowed(rewritten) : rewritten;
}

/** As in a contract, `nullable` allows null whatever stands beside it. */
function withNullAllowed(schema: Mapping): Mapping {
  const { nullable, 'x-nullable': extension, ...plain } = schema;
  if (nullable !== true && extension !== true) return nullable === false ? plain : schema;
  const entries = entriesOf(plain).map(([key, value]): [string, Value] => {
    if (key === 'type') return [key, [...new Set([value, 'null'].flat())]];
    return [key, key === 'enum' && Array.isArray(value) && !value.includes(null) ? [...value, null] : value];
  });
  const inPlace = entries.filter(([key]) => IN_PLACE.includes(key));
  if (inPlace.length === 0) return mappingOf(entries);
  const others = entries.filter((entry) => !inPlace.includes(entry));
  return mappingOf([...others, ['anyOf', [mappingOf(inPlace), { type: 'null' }]]]);
}

/** ajv finds a `$dynamicAnchor` only at the top of a file, and silently takes another schema for any other. */
export function refuseUnsupportedDynamicRefs(document: unknown, isEnteredAtTop: boolean): void {
  const top = isMapping(document) ? document.$dynamicAnchor : undefined;
  const visit = (part: unknown): void => {
    if (Array.isArray(part)) part.forEach(visit);
    if (!isMapping(part)) return;
    const { $dynamicRef: reference, $dynamicAnchor: anchor } = part;
    const isAstray = typeof reference === 'string' && !(isEnteredAtTop && reference === `#${top}`);
    if (isAstray || (typeof anchor === 'string' && part !== document)) {
      throw new Error('$dynamicRef is supported only with a $dynamicAnchor at the top of a schema that is used whole');
    }
    Object.values(part).forEach(visit);
  };
  visit(document);
}
