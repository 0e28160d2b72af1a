import { didYouMean, nearestName } from '../../support/suggest.ts';
import { withAdvice } from './error.ts';
import {
  type Dialect,
  type Operation,
  type OperationEntry,
  type Parameter,
  type Response,
  signatureOf,
  variablesIn,
} from './model.ts';
import * as openapi3 from './openapi3.ts';
import type { Part } from './part.ts';
import { serversOf } from './servers.ts';
import * as swagger2 from './swagger2.ts';

const STATUS = /^(?:[1-5](?:\d\d|XX)|default)$/i;
const LOCATIONS = ['path', 'query', 'header', 'cookie'] as const;
const BODY_LOCATIONS = ['body', 'formData'];
/** OpenAPI 3 says that parameters with these names are ignored. */
const RESERVED_HEADERS = /^(?:accept|content-type|authorization)$/i;

/** Reads all of an operation but its schemas. Throws at its first error. */
export function readOperation(entry: OperationEntry, root: Part, dialect: Dialect): Operation {
  const { part } = entry;
  refuseMisspeltKeys(part, ['parameters', 'requestBody', 'responses']);
  const written = parametersOf(entry);
  const typesUnder = (key: string) => (part.get(key).exists ? part : root).get(key).texts();
  const isSwagger = dialect === '2.0';
  const outsideBody = written.filter((one) => !(isSwagger && BODY_LOCATIONS.includes(one.get('in').text ?? '')));
  const parameters = outsideBody
    .map((one) => readParameter(one, dialect))
    .filter(({ location, name }) => isSwagger || location !== 'header' || !RESERVED_HEADERS.test(name));
  const body = isSwagger ? swagger2.readRequestBody(written, typesUnder('consumes')) : openapi3.readRequestBody(part);
  if (!isSwagger) for (const media of body?.content ?? []) refuseMisspeltKeys(media.part, ['schema', 'itemSchema']);
  return {
    ...entry,
    servers: serversOf(entry, root, dialect),
    parameters: withPathVariables(parameters, entry),
    body,
    responses: responsesOf(entry, dialect).map((one) => readResponse(one, dialect, typesUnder('produces'))),
  };
}

/** The documented statuses (`200`, `4XX`, `default`), without reading the responses. */
export function statusesOf({ part }: OperationEntry): string[] {
  const keys = part.get('responses').keys;
  return keys.filter((key) => STATUS.test(key)).map(spellStatus);
}

/** An exact status beats a range, which beats `default`. */
export function documentedAs(status: number, documented: readonly string[]): string | undefined {
  return [String(status), `${Math.floor(status / 100)}XX`, 'default'].find((key) => documented.includes(key));
}

/** The responses that mean success: those in 2xx, else redirects, else `default`. */
export function successesOf({ responses }: Operation): Response[] {
  const groups = [/^2/, /^[13]/, /^default$/].map((kind) => responses.filter(({ status }) => kind.test(status)));
  return groups.find((group) => group.length > 0) ?? [];
}

function spellStatus(key: string): string {
  return /^\d/.test(key) ? key.toUpperCase() : 'default';
}

/** The operation's parameters, and those of its path that it does not redefine. */
function parametersOf({ part, pathItems }: OperationEntry): Part[] {
  const all = [...pathItems.toReversed(), part]
    .flatMap((owner) => owner.get('parameters').items())
    .map((one) => one.resolved());
  return [...new Map(all.map((one) => [`${one.get('in').text} ${one.get('name').text}`, one])).values()];
}

function readParameter(part: Part, dialect: Dialect): Parameter {
  refuseMisspeltKeys(part, ['name', 'required', 'schema']);
  const name = part.get('name').text;
  if (name === undefined) throw part.error('a parameter needs a "name"');
  if (dialect === '3.1' && part.get('in').text === 'querystring') return openapi3.readQueryString(part, name);
  const location = part.get('in').choice(LOCATIONS, 'parameter location');
  return (dialect === '2.0' ? swagger2 : openapi3).readParameter(part, name, location);
}

/** A variable of the path that no parameter describes can hold anything. */
function withPathVariables(parameters: readonly Parameter[], { path, part }: OperationEntry): Parameter[] {
  const variables = variablesIn(path);
  const inPath = parameters.filter(({ location }) => location === 'path');
  const undescribed = variables.filter((variable) => !inPath.some(({ name }) => name === variable));
  const stray = inPath.find(({ name }) => !variables.includes(name));
  if (stray && undescribed.length > 0) {
    const advice = didYouMean(stray.name, undescribed);
    throw stray.part.get('name').error(withAdvice(`${path} has no variable "${stray.name}"`, advice));
  }
  const implied = undescribed.map((name) => openapi3.readParameter(part.get('parameters').get(name), name, 'path'));
  return [...parameters.filter(({ location, name }) => location !== 'path' || variables.includes(name)), ...implied];
}

function responsesOf(entry: OperationEntry, dialect: Dialect): Part[] {
  const responses = entry.part.get('responses').members();
  const listed = responses.filter(({ name }) => !name.startsWith('x-'));
  if (listed.length === 0 && dialect !== '3.1') throw entry.part.error(`${signatureOf(entry)} has no "responses"`);
  const odd = listed.find(({ name }) => !STATUS.test(name));
  if (!odd) return listed;
  const advice = didYouMean(odd.name, ['default']) ?? 'write it as 200, 4XX or default';
  throw odd.error(withAdvice(`"${odd.name}" is not a status`, advice));
}

function readResponse(written: Part, dialect: Dialect, produces: readonly string[]): Response {
  const part = written.resolved();
  refuseMisspeltKeys(part, ['content', 'headers', 'schema']);
  const version = dialect === '2.0' ? swagger2 : openapi3;
  const content = version.readContent(part, produces);
  if (dialect !== '2.0') for (const media of content) refuseMisspeltKeys(media.part, ['schema', 'itemSchema']);
  const headers = part.get('headers').members();
  return {
    part,
    status: spellStatus(written.name),
    content,
    headers: headers
      .filter(({ name }) => name.toLowerCase() !== 'content-type')
      .map((header) => version.readParameter(header.resolved(), header.name, 'header')),
  };
}

/** A misspelt key is an error, since the checks under it would silently never be made. */
function refuseMisspeltKeys(owner: Part, known: readonly string[]): void {
  for (const member of owner.members()) {
    const isOwn = known.includes(member.name) || member.name.startsWith('x-') || member.name === 'schemes';
    const meant = isOwn ? undefined : nearestName(member.name, known);
    if (meant && !owner.get(meant).exists) throw member.error(`unknown key "${member.name}"; did you mean "${meant}"?`);
  }
}
