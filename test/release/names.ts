// Reads the public names out of what a build prints and ships.

export const flagsInHelp = (help: string) => help.match(/(?<=^ {2}(?:-\w, )?)--?[a-z][\w-]*/gm) ?? [];

/** These hold the suite's own data, whose keys are no fields of the report. */
const USER_DATA = /\.(?:vars|computed_vars|inputVars|computedVars|skip|assertion|headers)$|testcases\[\]\.steps$/;

/** Each field of a JSON report with its type, as in `.test_suites[].name string`. */
export function fieldsInReport(value: unknown, path = ''): string[] {
  if (value === null) return [];
  if (Array.isArray(value)) {
    const items = USER_DATA.test(path) ? [] : value.flatMap((item) => fieldsInReport(item, `${path}[]`));
    return [`${path} array`, ...items];
  }
  const entries = typeof value === 'object' && !USER_DATA.test(path) ? Object.entries(value) : [];
  return [`${path} ${typeof value}`, ...entries.flatMap(([key, item]) => fieldsInReport(item, `${path}.${key}`))];
}

/** Their keys are listed on their own, and some of them contain themselves. */
const LISTED_APART = ['case', 'steps', 'step', 'defaults', 'assertions', 'conditions', 'assertion'];

/** The keys that an editor schema accepts, as paths in lower case, since Krait takes a key in any case. */
export function keysInSchema(schema, definitions, prefix = ''): string[] {
  if (typeof schema !== 'object') return [];
  const name = schema.$ref?.split('/').at(-1);
  const referred = LISTED_APART.includes(name) ? undefined : definitions[name];
  const { allOf = [], anyOf = [], oneOf = [], properties = {}, patternProperties = {} } = schema;
  const parts = [referred, schema.then, schema.else, schema.items, ...allOf, ...anyOf, ...oneOf];
  return [
    ...parts.flatMap((part) => keysInSchema(part, definitions, prefix)),
    ...keysInSchema(schema.additionalProperties, definitions, `${prefix}*.`),
    ...Object.keys(patternProperties).flatMap((pattern) => spellingsIn(pattern).map((key) => prefix + key)),
    ...Object.entries(properties).flatMap(([key, inner]) => {
      const path = prefix + key.toLowerCase();
      return [path, ...keysInSchema(inner, definitions, `${path}.`)];
    }),
  ];
}

/** A key's other spellings stand only in a pattern such as `^(x-.*|[uU][rR][lL])$`. */
function spellingsIn(pattern: string): string[] {
  const choices = pattern.replace(/\[(\w)\w\]/g, '$1').split(/[(|)]/);
  return choices.filter((choice) => /^[\w-]+$/.test(choice));
}
