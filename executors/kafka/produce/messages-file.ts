import { isNode, parseDocument } from 'yaml';
import { InputError, type Place, type StepContext, type TextFile } from '../../../src/contract/executor.ts';
import { toText } from '../../../src/values/text.ts';
import { describeKind, entriesOf, isCollection, isMapping, type Value } from '../../../src/values/value.ts';
import { readText } from '../files.ts';
import { type MessageInput, messageProperties, type WrittenMessage } from '../input.ts';
import { parseJsonFile } from '../json.ts';

const KEYS_BY_SPELLING = new Map(
  Object.entries(messageProperties).flatMap(([name, { aliases = [] }]) =>
    [name, ...aliases].map((spelling) => [spelling.toLowerCase(), name as keyof MessageInput]),
  ),
);

export function readMessagesFile(path: string, context: StepContext): WrittenMessage[] {
  const file = readText(path, 'messagesFile', context);
  const list = parseJsonFile(file, context);
  if (!Array.isArray(list)) {
    throw new InputError(`${file.path} must hold a list of messages, not ${describeKind(list)}`, placeIn(file, []));
  }
  if (list.length === 0) context.warn(`${file.path} holds no message`, 'messagesFile');
  const warned = new Set<string>();
  const warnOnce: Warn = (message, place) => {
    if (!warned.has(message)) context.warn(message, place);
    warned.add(message);
  };
  return list.map((item, index) => readMessage(item, (...keys) => placeIn(file, [index, ...keys]), warnOnce));
}

type Warn = StepContext['warn'];

function readMessage(item: Value, placeAt: (...keys: string[]) => Place, warn: Warn): WrittenMessage {
  if (!isMapping(item)) throw new InputError(`a message must be a mapping, not ${describeKind(item)}`, placeAt());
  const places = new Map<string | undefined, Place>();
  const message: WrittenMessage = { topic: '', placeOf: (key) => places.get(key) ?? placeAt() };
  for (const [written, value] of entriesOf(item)) {
    const key = KEYS_BY_SPELLING.get(written.toLowerCase());
    places.set(key ?? written, placeAt(written));
    if (key === undefined) warn(`unknown key "${written}" in a message`, placeAt(written));
    else if (value !== null) Object.assign(message, { [key]: convert(key, value, placeAt(written)) });
  }
  if (!places.has('topic')) throw new InputError('a message needs "topic"', placeAt());
  return message;
}

function convert(key: keyof MessageInput, value: Value, place: Place): MessageInput[keyof MessageInput] {
  const refuse = (kind: string) => new InputError(`${key} must be ${kind}, not ${describeKind(value)}`, place);
  const { type } = messageProperties[key] ?? {};
  if (type === 'boolean') {
    if (typeof value !== 'boolean') throw refuse('true or false');
    return value;
  }
  if (type === 'integer') {
    if (typeof value !== 'number' || !Number.isInteger(value)) throw refuse('a whole number');
    return value;
  }
  if (type === 'object') {
    if (!isMapping(value)) throw refuse('a mapping');
    return Object.fromEntries(entriesOf(value).map(([name, item]) => [name, toText(item)]));
  }
  if (isCollection(value)) throw refuse('text');
  return toText(value);
}

/** Finds a position with the YAML parser, which reads JSON too. That is slow, so it waits until the place is shown. */
function placeIn(file: TextFile, path: (string | number)[]): Place {
  const range = () => {
    const node = parseDocument(file.text).getIn(path, true);
    return (isNode(node) && node.range) || [0, 1];
  };
  return {
    file,
    get start() {
      return range()[0] ?? 0;
    },
    get end() {
      return range()[1] ?? 1;
    },
  };
}
