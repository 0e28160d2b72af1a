import type { Payload } from '../contract/payload.ts';
import { ANY_ITEM, extendPath } from '../contract/strength.ts';
import { once } from '../support/remember.ts';
import { Bytes } from '../values/bytes.ts';
import { parseJson } from '../values/json/parse.ts';
import { readJsonTwin, unparsedJson } from '../values/json/twin.ts';
import { getKey, isCollection, isMapping, type Mapping, setKey, type Value } from '../values/value.ts';
import { withheldAt, withhold } from '../values/withheld.ts';
import { formatYaml } from '../values/yaml/format.ts';
import { type Change, changesTo, otherText } from './changes.ts';
import { copyMapping, type Path, valueAt, withValueAt } from './copy.ts';
import { JsonText } from './json-text.ts';

/** A stretch of a result that is changed: its status, a body, the rows of a query, or an output. */
export interface Part {
  /** As reports write it: `result.bodyjson`. */
  readonly name: string;
  /** From the root of the result to `data`. */
  readonly path: Path;
  readonly data: Value;
  /** The other places that show every change to it. */
  readonly twins: readonly Path[];
  readonly isStatus?: boolean;
  /** Whether its text is written anew for each change, and so differs in more than that. */
  isReformatted?(): boolean;
  changesTo(value: Value, path: Path): Change[];
  /** The root of the result, had it come with this change. */
  rootAfter(change: Change): Mapping;
}

/** A mapping with the fields that a `Payload` names. */
interface Holder {
  readonly root: Mapping;
  readonly name: string;
  readonly path: Path;
  readonly fields: Mapping;
}

export function partsOfPayload(root: Mapping, payload: Payload): Part[] {
  const parts = holdersIn(root, payload).map((holder) => contentOf(holder, payload));
  return [statusOf(root, payload), ...parts].filter((part) => part !== undefined);
}

function statusOf(root: Mapping, { status }: Payload): Part | undefined {
  const path = ['result', status?.field ?? ''];
  const data = valueAt(root, path);
  if (!status || data === undefined) return undefined;
  return {
    name: path.join('.'),
    path,
    data,
    twins: [],
    isStatus: true,
    changesTo: () => [{ kind: 'value', path: [], replacement: status.isGood(data) ? status.bad : status.good }],
    rootAfter: ({ replacement }) => withValueAt(root, path, replacement) as Mapping,
  };
}

function holdersIn(root: Mapping, { within, areAlike }: Payload): Holder[] {
  const { result } = root;
  if (!isMapping(result)) return [];
  if (within === undefined) return [{ root, name: 'result', path: ['result'], fields: result }];
  const items = getKey(result, within);
  return (Array.isArray(items) ? items : []).flatMap((fields, index) => {
    const name = extendPath(`result.${within}`, areAlike ? ANY_ITEM : index);
    return isMapping(fields) ? [{ root, name, path: ['result', within, index], fields }] : [];
  });
}

function contentOf(holder: Holder, payload: Payload): Part | undefined {
  const { fields } = holder;
  const data = withheldAt(fields, payload.data) ? undefined : getKey(fields, payload.data);
  if (payload.text === undefined) {
    return data === undefined ? undefined : dataPart(holder, payload, data);
  }
  const text = withheldAt(fields, payload.text) ? undefined : getKey(fields, payload.text);
  if (typeof text !== 'string')
    return payload.bytes === undefined ? undefined : wholePart(holder, payload, payload.bytes);
  if (isCollection(data)) return parsedPart(holder, payload, data, text);
  return text === '' ? undefined : wholePart(holder, payload, payload.text);
}

/** Data that came as such. Its `bytes` are the same with bytes in place of each text. */
function dataPart(holder: Holder, payload: Payload, data: Value): Part {
  return {
    ...placesOf(holder, payload, payload.data),
    data,
    changesTo,
    rootAfter({ path, replacement }) {
      const fields = copyMapping(holder.fields);
      setKey(fields, payload.data, withValueAt(data, path, replacement) ?? null);
      if (payload.bytes !== undefined) {
        setKey(fields, payload.bytes, withValueAt(fields[payload.bytes] ?? null, path, asBytes(replacement)) ?? null);
      }
      return withValueAt(holder.root, holder.path, fields) as Mapping;
    },
  };
}

function asBytes(value: Value | undefined): Value | undefined {
  if (Array.isArray(value)) return value.map((item) => asBytes(item) ?? null);
  return typeof value === 'string' ? new Bytes(Buffer.from(value)) : value;
}

/** Data that was read from a text. */
function parsedPart(holder: Holder, payload: Payload, data: Value, text: string): Part {
  const isReformatted = once(() => parseJson(text.trim()) === undefined);
  const json = new JsonText(text);
  return {
    ...placesOf(holder, payload, payload.data),
    data,
    isReformatted,
    changesTo,
    rootAfter(change) {
      const changed = withValueAt(data, change.path, change.replacement) ?? null;
      const fields = withText(holder.fields, payload, () =>
        isReformatted() ? formatYaml(changed) : json.after(change),
      );
      setKey(fields, payload.data, changed);
      return withValueAt(holder.root, holder.path, fields) as Mapping;
    },
  };
}

/** A text or bytes that are not read as a list or a mapping, and are changed as a whole. */
function wholePart(holder: Holder, payload: Payload, field: string): Part | undefined {
  const data = getKey(holder.fields, field);
  const isBinary = data instanceof Bytes;
  if (data === undefined || (isBinary && data.buffer.length === 0)) return undefined;
  return {
    ...placesOf(holder, payload, field),
    data,
    changesTo: () => [
      { kind: 'value', path: [], replacement: otherText(isBinary ? '' : String(data)) },
      { kind: 'emptied', path: [], replacement: '' },
    ],
    rootAfter({ replacement }) {
      const text = String(replacement);
      // Beside bytes, the text is only a stand-in, and stays one.
      const fields = withText(holder.fields, isBinary ? { ...payload, text: undefined } : payload, () => text);
      if (!isBinary) readDataAgain(fields, payload.data, text);
      return withValueAt(holder.root, holder.path, fields) as Mapping;
    },
  };
}

function placesOf({ name, path }: Holder, { data, text, bytes, derived = {} }: Payload, field: string) {
  const others = [data, text, bytes, ...Object.keys(derived)].filter((other) => other !== undefined && other !== field);
  return { name: `${name}.${field}`, path: [...path, field], twins: others.map((other) => [...path, String(other)]) };
}

/** The text and what follows from it are made only if something reads them. */
function withText(original: Mapping, { text, bytes, derived = {} }: Payload, write: () => string): Mapping {
  const fields = copyMapping(original);
  const written = once(write);
  const define = (field: string | undefined, get: () => Value) =>
    field !== undefined && Object.hasOwn(fields, field) && Object.defineProperty(fields, field, { get });
  define(text, written);
  define(bytes, () => new Bytes(Buffer.from(written())));
  for (const [field, derive] of Object.entries(derived)) define(field, () => derive(written(), original));
  return fields;
}

function readDataAgain(fields: Mapping, field: string, text: string): void {
  const mark = withheldAt(fields, field);
  if (mark && !mark.isPartial) {
    if (mark.readWhole) withhold(fields, [field], unparsedJson(text, mark.reason));
    return;
  }
  const { value = '', withheld } = readJsonTwin(text, 'the text');
  setKey(fields, field, value);
  withhold(fields, [field], withheld ?? (mark && { reason: mark.reason }));
}
