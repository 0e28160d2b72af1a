import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { InputError } from '../contract/executor.ts';
import { didYouMean, nearestName } from '../support/suggest.ts';
import { isMapping } from '../values/value.ts';
import { OpenApiError, orError, withAdvice } from './document/error.ts';
import { type Dialect, type Operation, type OperationEntry, signatureOf } from './document/model.ts';
import { readOperation } from './document/operation.ts';
import { Part } from './document/part.ts';
import { isHttpUrl, type LoadOptions, Sources } from './document/sources.ts';
import { Schemas } from './schema/schemas.ts';

const METHODS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace', 'query'];

/** The absolute path of a document that is named from `folder`, or its URL. */
export function locateDocument(written: string, folder: string): string {
  return isHttpUrl(written) ? written : resolve(folder, written);
}

/** `path` is absolute, or a URL. */
export async function loadDocument(path: string, options: LoadOptions): Promise<Document> {
  const sources = new Sources(options);
  const source = isHttpUrl(path) ? await sources.fetchRoot(path) : sources.get(pathToFileURL(path).href);
  if (source instanceof OpenApiError) throw source.place ? source : new OpenApiError(source.message, 'openapi');
  const root = Part.rootOf(sources, source);
  const dialect = dialectOf(root);
  await sources.loadReferenced(source);
  return new Document(root, dialect, source.file.path, sources.warnings);
}

/** An OpenAPI document. An operation is read, and its schemas compiled, when it is first used. */
export class Document {
  readonly root: Part;
  readonly dialect: Dialect;
  /** The document's path, as messages show it. */
  readonly path: string;
  readonly schemas: Schemas;
  readonly warnings: readonly OpenApiError[];
  readonly entries: OperationEntry[] = [];
  /** The paths whose operations cannot even be listed. */
  readonly brokenPaths = new Map<string, OpenApiError>();
  readonly #operations = new Map<OperationEntry, Operation | OpenApiError>();

  constructor(root: Part, dialect: Dialect, path: string, warnings: readonly OpenApiError[]) {
    this.warnings = warnings;
    this.root = root;
    this.dialect = dialect;
    this.path = path;
    this.schemas = new Schemas(root, dialect);
    for (const item of root.get('paths').resolved().members()) {
      if (item.name.startsWith('x-')) continue;
      const entries = orError(() => entriesUnder(item));
      if (entries instanceof OpenApiError) this.brokenPaths.set(item.name, entries);
      else this.entries.push(...entries);
    }
  }

  get title(): string {
    return this.root.get('info').get('title').text ?? this.path;
  }

  /** Finds an operation by its operationId, or by a signature such as `GET /users/{id}`. */
  find(written: string): OperationEntry {
    const name = written.trim().replace(/^(\w+)\s+(?=\/)/, (_, method: string) => `${method.toUpperCase()} `);
    const [entry, twin] = this.entries.filter((one) => one.id === name || signatureOf(one) === name);
    if (entry && twin) {
      throw twin.part
        .get('operationId')
        .error(`"${name}" is also the id of ${signatureOf(entry)}; name it in that form`);
    }
    if (entry) return entry;

    const advice = didYouMean(
      name,
      this.entries.flatMap((one) => [one.id ?? [], signatureOf(one)].flat()),
    );
    // If no known name is similar, the operation may well be under a path that could not be read.
    const [broken] = this.brokenPaths.values();
    if (broken && !advice) throw broken;
    throw new InputError(withAdvice(`${this.path} has no operation "${name}"`, advice), 'operation');
  }

  /** Throws the first error in the operation, or in any schema that it can reach. */
  read(entry: OperationEntry): Operation {
    const operation = this.#operations.get(entry) ?? orError(() => this.#readWhole(entry));
    this.#operations.set(entry, operation);
    if (operation instanceof OpenApiError) throw operation;
    return operation;
  }

  #readWhole(entry: OperationEntry): Operation {
    const operation = readOperation({ ...entry, part: entry.part.resolved() }, this.root, this.dialect);
    const { parameters, body, responses } = operation;
    const inRequest = (body?.content ?? []).flatMap((media) => [media, ...(media.fields ?? [])]);
    const inResponses = responses.flatMap(({ headers, content }) => [...headers, ...content]);
    const allMedia = [...(body?.content ?? []), ...responses.flatMap(({ content }) => content)];
    this.schemas.examine([...parameters, ...inRequest, ...inResponses].map(({ schema }) => schema));
    this.schemas.examine(allMedia.flatMap(({ itemSchema }) => itemSchema ?? []));
    // Requests are made from examples, so a dangling `$ref` to one must show before a step needs it.
    for (const { examples } of [...parameters, ...inRequest]) examples();
    return operation;
  }
}

function entriesUnder(written: Part): OperationEntry[] {
  const path = written.name;
  if (!path.startsWith('/')) throw written.error(`the path "${path}" must start with a slash`);
  const pathItems = written.chain();
  const members = pathItems.flatMap((item) => item.members());
  const outermost = members.filter((member) => members.find(({ name }) => name === member.name) === member);
  const operations = outermost.flatMap((member) => {
    if (member.name === 'additionalOperations') return member.members();
    return METHODS.includes(member.name) ? member : refuseMisspeltMethod(member);
  });
  return operations.map((member) => {
    const resolved = orError(() => member.resolved());
    const part = resolved instanceof OpenApiError ? member : resolved;
    return { method: member.name.toUpperCase(), path, id: part.get('operationId').text, part, pathItems };
  });
}

function refuseMisspeltMethod(member: Part): [] {
  const meant = member.get('responses').exists && !member.name.startsWith('x-') && nearestName(member.name, METHODS);
  if (meant) throw member.error(`unknown method "${member.name}"; did you mean "${meant}"?`);
  return [];
}

function dialectOf(root: Part): Dialect {
  const version = root.get(root.get('swagger').exists ? 'swagger' : 'openapi');
  if (!isMapping(root.value) || !version.exists) throw missingKey(root, 'openapi');
  const dialect = (['2.0', '3.0', '3.1', '3.2'] as const).find((known) => `${version.text}.`.startsWith(`${known}.`));
  if (!dialect) throw version.error(`the version ${version.text} is not supported; 2.0, 3.0, 3.1 and 3.2 are`);
  if (!root.get('paths').exists) throw missingKey(root, 'paths');
  return dialect === '3.2' ? '3.1' : dialect;
}

function missingKey(root: Part, key: string): OpenApiError {
  const misspelt = nearestName(key, root.keys);
  if (misspelt) return root.get(misspelt).error(`unknown key "${misspelt}"; did you mean "${key}"?`);
  return root.error(`this is not an OpenAPI document with operations: it has no "${key}"`);
}
