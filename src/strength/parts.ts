import type { Payload } from '../contract/payload.ts';
import { ANY_ITEM, extendPath } from '../contract/strength.ts';
import { once } from '../support/remember.ts';
import { Bytes } from '../values/bytes.ts';
import { rememberJson } from '../values/json/known.ts';
import { parseJson } from '../values/json/parse.ts';
import { readJsonTwin, unparsedJson } from '../values/json/twin.ts';
import { getKey, isCollection, isMapping, type Mapping, setKey, type Value } from '../values/value.ts';
import { withheldAt, withhold } from '../values/withheld.ts';
import { formatYaml } from '../values/yaml/format.ts';
import { type Change, changesTo, changesToWhole } from './changes.ts';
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
  /** A text or bytes that are changed as a whole. */
  readonly isWhole?: boolean;
  /** The root without a change, if every change gives the text another layout or the bytes another encoding. */
  rootRewritten?(): Mapping | undefined;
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
    // The rows of a query are a list whatever the database does.
    changesTo: (value, path) =>
      changesTo(value, path).filter(({ kind }) => kind !== 'type' || path.length > 0 || !isCollection(value)),
    rootAfter({ path, replacement }) {
      const fields = copyMapping(holder.fields);
      setKey(fields, payload.data, withValueAt(data, path, replacement) ?? null);
      if (payload.bytes !== undefined) {
        setKey(fields, payload.bytes, withValueAt(fields[payload.bytes] ?? null, path, asBytes(replacement)) ?? null);
      }
      return rootAround(fields, holder);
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
  const rootWith = (changed: Value, writeJson: () => string) => {
    const write = () => (isReformatted() ? formatYaml(changed) : writeJson());
    const fields = withText(holder.fields, payload, write, () => (isReformatted() ? undefined : changed));
    setKey(fields, payload.data, changed);
    return rootAround(fields, holder);
  };
  return {
    ...placesOf(holder, payload, payload.data),
    data,
    changesTo,
    rootRewritten: () => (isReformatted() || !isUtf8(holder, payload, text) ? rootWith(data, () => text) : undefined),
    rootAfter: (change) =>
      rootWith(withValueAt(data, change.path, change.replacement) ?? null, () => json.after(change)),
  };
}

/** A text or bytes that are not read as a list or a mapping, and are changed as a whole. */
function wholePart(holder: Holder, payload: Payload, field: string): Part | undefined {
  const data = getKey(holder.fields, field);
  const isBinary = data instanceof Bytes;
  if (data === undefined || (isBinary && data.buffer.length === 0)) return undefined;
  const original = isBinary ? '' : String(data);
  const rootWith = (text: string) => {
    // Beside bytes, the text is only a stand-in, and stays one.
    const fields = withText(holder.fields, isBinary ? { ...payload, text: undefined } : payload, () => text);
    if (!isBinary) readDataAgain(fields, payload.data, text);
    return rootAround(fields, holder);
  };
  return {
    ...placesOf(holder, payload, field),
    data,
    isWhole: true,
    changesTo: () => changesToWhole(original),
    rootRewritten: () => (isBinary || isUtf8(holder, payload, original) ? undefined : rootWith(original)),
    rootAfter: ({ replacement }) => rootWith(String(replacement)),
  };
}

function rootAround(fields: Mapping, { root, path }: Holder): Mapping {
  return withValueAt(root, path, fields) as Mapping;
}

/** Changed texts are encoded as UTF-8, whatever this one came in. */
function isUtf8({ fields }: Holder, payload: Payload, text: string): boolean {
  const bytes = payload.bytes === undefined ? undefined : getKey(fields, payload.bytes);
  return !(bytes instanceof Bytes) || bytes.buffer.equals(Buffer.from(text));
}

function placesOf({ name, path }: Holder, { data, text, bytes, derived = {} }: Payload, field: string) {
  const others = [data, text, bytes, ...Object.keys(derived)].filter((other) => other !== undefined && other !== field);
  return { name: `${name}.${field}`, path: [...path, field], twins: others.map((other) => [...path, String(other)]) };
}

/** The text and what follows from it are made only if something reads them. `json` gives what it parses to. */
function withText(
  original: Mapping,
  { text, bytes, derived = {} }: Payload,
  write: () => string,
  json?: () => Value | undefined,
): Mapping {
  const fields = copyMapping(original);
  const written = once(write);
  const define = (field: string | undefined, get: () => Value) =>
    field !== undefined && Object.hasOwn(fields, field) && Object.defineProperty(fields, field, { get });
  define(text, written);
  define(bytes, () => {
    const buffer = Buffer.from(written());
    const data = json?.();
    if (data !== undefined) rememberJson(buffer, data);
    return new Bytes(buffer);
  });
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
