/** The grid of values, each as JSON, which is YAML too. A path to `absent` leads nowhere. */
export const VALUES: Record<string, string> = {
  empty: '""',
  word: '"abc"',
  phrase: '"hello big World"',
  padded: '" abc "',
  mixed: '"HTTP2xx_fooBar-baz/a.b"',
  accented: '"héllo wörld"',
  digits: '"42"',
  trueText: '"true"',
  jsonText: '"{\\"a\\":1}"',
  base64: '"YWJj"',
  zero: '0',
  one: '1',
  integer: '42',
  negative: '-7',
  decimal: '1.5',
  huge: '9007199254740993',
  yes: 'true',
  no: 'false',
  nothing: 'null',
  noItems: '[]',
  words: '["abc","d"]',
  numbers: '[1,42]',
  records: '[{"a":1},{"a":2,"b":"abc"}]',
  noKeys: '{}',
  record: '{"a":1}',
  date: '"2020-05-04T10:00:00Z"',
  zonedDate: '"2020-05-04T12:00:00.5+02:00"',
  day: '"2020-05-04"',
};

export const VALUE_NAMES = [...Object.keys(VALUES), 'absent'];

export const VALUES_JSON = `{${Object.entries(VALUES)
  .map(([name, json]) => `"${name}":${json}`)
  .join(',')}}`;

export const VALUES_AS_VARS = `vars:\n  v: ${VALUES_JSON.replaceAll('":', '": ').replace('\\": 1', '\\":1')}\n`;

export interface Comparison {
  /** The operator or the helper. */
  name: string;
  source: 'result' | 'variable' | 'measure' | 'template';
  value: string;
  text: string;
  venom: string;
  krait: string;
}
