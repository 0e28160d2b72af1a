import { type Comparison, VALUES } from './values.ts';

const isCollection = ({ value }: Comparison) => /^[[{]/.test(VALUES[value] ?? '');
const isTime = ({ value }: Comparison) => value === 'date' || value === 'zonedDate';

/** Each difference under its topic in docs/venom.md. The first that fits explains a disagreement. */
export const KNOWN_DIFFERENCES: [string, (comparison: Comparison) => boolean][] = [
  ['Large numbers', ({ value }) => value === 'huge'],
  ['JSON null', ({ name, value }) => value === 'nothing' && /BeNil$/.test(name)],
  [
    'Lists and mappings in variables',
    (one) => one.source === 'variable' && isCollection(one) && /Array|Empty|Length|Contain(?!Sub)|JSON/.test(one.name),
  ],
  [
    'An empty JSON list',
    ({ name, source, value }) => source === 'result' && value === 'noItems' && /JSONEq/.test(name),
  ],
  [
    'Arguments beside a number or a boolean',
    ({ name, source, value, text }) =>
      source === 'measure'
        ? /JSONEqual|Regex/.test(name) || /\d\.\d/.test(text)
        : name === 'ShouldMatchRegex' && ['yes', 'no'].includes(value),
  ],
  ['Closeness of an absent value', ({ name, value }) => value === 'absent' && /AlmostEqual/.test(name)],
  [
    'Text that is no time',
    (one) => /Happen/.test(one.name) && one.venom === 'holds' && (!isTime(one) || one.text.endsWith(' abc')),
  ],
  [
    '[Times](assertions.md#time) that are not RFC 3339',
    ({ name, value, text, krait }) =>
      /Happen|TimeEqual/.test(name) && krait === 'holds' && (value === 'day' || / \d{4}-\d\d-\d\d$/.test(text)),
  ],
  ['Undefined variables in helpers', ({ value, krait }) => value === 'absent' && krait === 'left as written'],
  [
    'Go functions outside parentheses',
    ({ name, venom, krait }) => name === 'eq' && venom === 'error' && krait !== venom,
  ],
  [
    'Types of helper arguments',
    (one) =>
      one.source === 'template' &&
      (one.name === 'plural' || (isCollection(one) && /^(?:ne|[lg][te]|printf)$/.test(one.name))),
  ],
  ['Invalid base64', ({ name, krait }) => name === 'b64dec' && krait === 'error'],
  ['Base64 without padding', ({ name, venom }) => name === 'b64dec' && venom.includes('illegal base64 data')],
  ['Nothing to coalesce', ({ name, venom }) => name === 'coalesce' && venom === '"<nil>"'],
  ['Letters beyond ASCII in nospace', ({ name, value }) => name === 'nospace' && value === 'accented'],
  ['Signs in snakecase', ({ name, value }) => name === 'snakecase' && value === 'zonedDate'],
  ['Spacing in a template', ({ text }) => text === '.v.word|upper'],
];
