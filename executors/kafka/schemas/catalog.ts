import { InputError, type Place, type StepContext } from '../../../src/contract/executor.ts';
import { messageOf } from '../../../src/support/errors.ts';
import { entriesOf } from '../../../src/values/value.ts';
import { readText } from '../files.ts';
import { parseJsonFile } from '../json.ts';
import type { Format, NamedSchema, SchemaSource, SchemaType } from './format.ts';
import type { Reference, Registry, StoredSchema } from './registry.ts';

const TYPE_NAMES = { AVRO: 'an Avro', PROTOBUF: 'a Protobuf', JSON: 'a JSON' };

export interface Registered {
  readonly id: number;
  readonly type: SchemaType;
  readonly format: Format;
}

export interface SchemaFile {
  readonly path: string;
  readonly type: SchemaType;
  readonly namedAt: Place;
  /** The subject that holds each name which the schema uses without defining it. */
  readonly references: Record<string, string>;
}

/** The schemas of one step or listener. It asks the registry for each once. */
export class Catalog {
  readonly #registry: Registry;
  readonly #context: StepContext;
  readonly #byId = new Map<number, Registered>();
  readonly #byFile = new Map<string, Registered>();
  readonly #latest = new Map<string, Registered>();

  constructor(registry: Registry, context: StepContext) {
    this.#registry = registry;
    this.#context = context;
  }

  async byId(id: number): Promise<Registered> {
    const found = this.#byId.get(id) ?? (await this.#compileStored(id, await this.#registry.byId(id)));
    this.#byId.set(id, found);
    return found;
  }

  async latest(subject: string): Promise<Registered> {
    const known = this.#latest.get(subject);
    if (known) return known;
    const stored = await this.#registry.version(subject, 'latest');
    const latest = await this.#compileStored(stored.id, stored);
    this.#latest.set(subject, latest);
    return latest;
  }

  async register(subject: string, { path, type, namedAt, references: subjects }: SchemaFile): Promise<Registered> {
    const identity = JSON.stringify([subject, path, type, subjects]);
    const known = this.#byFile.get(identity);
    if (known) return known;
    const file = readText(path, namedAt, this.#context);
    // This shows a syntax error at its place in the file.
    if (type !== 'PROTOBUF') parseJsonFile(file, this.#context);
    const schema = { type, text: file.text, references: await this.#pinVersions(subjects) };
    const format = await this.#compile(await this.#resolve(schema)).catch((error: unknown) => {
      throw new InputError(`${file.path} is not ${TYPE_NAMES[type]} schema: ${messageOf(error)}`, namedAt);
    });
    const registered = { id: await this.#registry.register(subject, schema), type, format };
    this.#byFile.set(identity, registered);
    // The subject may have a new latest version now.
    this.#latest.delete(subject);
    return registered;
  }

  async #pinVersions(subjects: Record<string, string>): Promise<Reference[]> {
    const references: Reference[] = [];
    for (const [name, subject] of entriesOf(subjects)) {
      references.push({ name, subject, version: await this.#registry.latestVersionNumber(subject) });
    }
    return references;
  }

  async #resolve({ type, text, references }: StoredSchema): Promise<SchemaSource> {
    const seen = new Set<string>();
    const resolved: NamedSchema[] = [];
    const visit = async ({ name, subject, version }: Reference): Promise<void> => {
      if (seen.has(name)) return;
      seen.add(name);
      const stored = await this.#registry.version(subject, version);
      for (const reference of stored.references) await visit(reference);
      resolved.push({ name, text: stored.text });
    };
    for (const reference of references) await visit(reference);
    return { type, text, references: resolved };
  }

  async #compileStored(id: number, stored: StoredSchema): Promise<Registered> {
    const format = await this.#compile(await this.#resolve(stored)).catch((error: unknown) => {
      throw new Error(`schema ${id} cannot be used: ${messageOf(error)}`);
    });
    return { id, type: stored.type, format };
  }

  async #compile(source: SchemaSource): Promise<Format> {
    if (source.type === 'AVRO') return (await import('./avro/index.ts')).compileAvro(source);
    if (source.type === 'PROTOBUF') return (await import('./protobuf/index.ts')).compileProtobuf(source);
    return (await import('./json-schema.ts')).compileJsonSchema(source);
  }
}
