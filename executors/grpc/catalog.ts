import type { DescFile, DescMessage, MutableRegistry } from '@bufbuild/protobuf';
import type { DescriptorProto, FieldDescriptorProto, FileDescriptorProto } from '@bufbuild/protobuf/wkt';
import { StepError } from '../../src/contract/executor.ts';
import { didYouMean } from '../../src/support/suggest.ts';
import type { Libraries } from './libraries.ts';

/** Where the definitions come from. */
export interface DefinitionSource {
  /** The file that defines a symbol, if there is one. Other files may come with it. */
  filesFor(symbol: string): Promise<FileDescriptorProto[]>;
  serviceNames(): Promise<string[]>;
  /** Makes the error for a service, method or type that this source does not have. */
  missingError(what: string, place: string, advice?: string): Error;
}

export interface Method {
  readonly input: DescMessage;
  readonly output: DescMessage;
  readonly takesStream: boolean;
  readonly givesStream: boolean;
}

interface Definition {
  readonly name: string;
  readonly file: FileDescriptorProto;
  readonly isEnum: boolean;
}

/**
 * Links definitions by the names that they use. The protobuf package wants them as protoc leaves them,
 * with full names and in order, and neither a parser nor every server gives them so.
 */
export class Catalog {
  readonly registry: MutableRegistry;
  readonly #source: DefinitionSource;
  readonly #libraries: Libraries;
  readonly #jsonNameOf: (name: string) => string;
  readonly #files = new Map<string, FileDescriptorProto>();
  readonly #definitions = new Map<string, Definition>();
  /** A file maps to `undefined` while it is being linked, so that a circle of imports ends. */
  readonly #linked = new Map<string, DescFile | undefined>();

  /** `jsonNameOf` names the fields for which the source has no JSON name. */
  constructor(source: DefinitionSource, libraries: Libraries, jsonNameOf: (name: string) => string) {
    this.#jsonNameOf = jsonNameOf;
    this.#source = source;
    this.#libraries = libraries;
    this.registry = libraries.protobuf.createMutableRegistry();
    for (const part of Object.values(libraries.wellKnown)) {
      if (typeof part !== 'object' || !('kind' in part) || part.kind !== 'file') continue;
      this.#register(part);
      this.#index(part.proto);
    }
  }

  async findMethod(serviceName: string, methodName: string): Promise<Method> {
    await this.#fetch(serviceName);
    const [service] = [...this.#files.values()].flatMap((file) =>
      file.service.filter(({ name }) => fullName(file.package, name) === serviceName),
    );
    if (!service) {
      const advice = adviceOn(serviceName, await this.#source.serviceNames());
      throw this.#source.missingError(`service "${serviceName}"`, 'service', advice);
    }
    const method = service.method.find(({ name }) => name === methodName);
    if (!method) {
      const names = service.method.map(({ name }) => name);
      throw this.#source.missingError(
        `method "${methodName}" in ${serviceName}`,
        'method',
        adviceOn(methodName, names),
      );
    }
    const input = await this.#loadMessage(method.inputType, serviceName);
    return {
      input,
      output: await this.#loadMessage(method.outputType, serviceName),
      takesStream: method.clientStreaming,
      givesStream: method.serverStreaming,
    };
  }

  /** Adds a message type to the registry, if the source has it. */
  async load(name: string): Promise<DescMessage | undefined> {
    const definition = await this.#resolve(`.${name}`, '');
    if (definition) await this.#link(definition.file);
    return this.registry.getMessage(name);
  }

  async #loadMessage(written: string, scope: string): Promise<DescMessage> {
    const message = await this.load((await this.#require(written, scope)).name);
    if (!message) throw new StepError(`${written} is no message type`, { place: 'method' });
    return message;
  }

  async #fetch(symbol: string): Promise<void> {
    for (const file of await this.#source.filesFor(symbol)) this.#index(file);
  }

  #index(file: FileDescriptorProto): void {
    if (this.#files.has(file.name)) return;
    this.#files.set(file.name, file);
    const define = (name: string, isEnum: boolean) =>
      this.#definitions.has(name) || this.#definitions.set(name, { name, file, isEnum });
    for (const { name } of file.enumType) define(fullName(file.package, name), true);
    for (const [scope, message] of messagesIn(file.package, file.messageType)) {
      define(scope, false);
      for (const { name } of message.enumType) define(fullName(scope, name), true);
    }
  }

  /** A name without a leading dot is looked for from its scope outwards. */
  async #resolve(written: string, scope: string): Promise<Definition | undefined> {
    const parts = scope.split('.');
    const outwards = parts.map((_, index) => fullName(parts.slice(0, parts.length - index).join('.'), written));
    const bare = written.replace(/^\./, '');
    const candidates = bare === written ? [...outwards, bare] : [bare];
    const find = () => candidates.map((name) => this.#definitions.get(name)).find(Boolean);
    for (const candidate of candidates) {
      if (!find()) await this.#fetch(candidate);
    }
    return find();
  }

  async #require(written: string, scope: string): Promise<Definition> {
    const definition = await this.#resolve(written, scope);
    if (!definition) throw this.#source.missingError(`type "${written}", which ${scope} uses`, 'service');
    return definition;
  }

  async #link(file: FileDescriptorProto): Promise<void> {
    if (this.#linked.has(file.name)) return;
    this.#linked.set(file.name, undefined);
    const imports = new Set<FileDescriptorProto>();
    for (const [scope, message] of messagesIn(file.package, file.messageType)) {
      message.extension = [];
      for (const field of message.field) imports.add((await this.#completeField(field, scope)) ?? file);
    }
    imports.delete(file);
    for (const imported of imports) await this.#link(imported);

    const dependency = [...imports].map(({ name }) => name);
    const { clone, createFileRegistry } = this.#libraries.protobuf;
    const copy = clone(this.#libraries.wellKnown.FileDescriptorProtoSchema, file);
    const whole = Object.assign(copy, { dependency, service: [], extension: [] });
    const linked = createFileRegistry(whole, (name) => this.#linked.get(name));
    for (const one of linked.files) this.#register(one);
  }

  #register(file: DescFile): void {
    this.#linked.set(file.proto.name, file);
    for (const type of this.#libraries.protobuf.createRegistry(file)) this.registry.add(type);
  }

  /** Fills in a field's JSON name and the full name of its type. Gives the file that defines that type. */
  async #completeField(field: FieldDescriptorProto, scope: string): Promise<FileDescriptorProto | undefined> {
    field.jsonName ||= this.#jsonNameOf(field.name);
    if (!field.typeName) return undefined;
    const { name, file, isEnum } = await this.#require(field.typeName, scope);
    const { ENUM, GROUP, MESSAGE } = this.#libraries.wellKnown.FieldDescriptorProto_Type;
    field.typeName = `.${name}`;
    if (field.type !== GROUP) field.type = isEnum ? ENUM : MESSAGE;
    return file;
  }
}

export function camelCase(name: string): string {
  return name.replace(/_+(.?)/g, (_, letter: string) => letter.toUpperCase());
}

export function fullName(scope: string, name: string): string {
  return scope ? `${scope}.${name}` : name;
}

/** All messages, nested ones too, with their full names. */
function messagesIn(scope: string, messages: readonly DescriptorProto[]): [string, DescriptorProto][] {
  return messages.flatMap((message) => {
    const name = fullName(scope, message.name);
    return [[name, message], ...messagesIn(name, message.nestedType)];
  });
}

export function adviceOn(name: string, known: readonly string[]): string {
  return didYouMean(name, known) ?? `it has ${known.join(', ') || 'none'}`;
}
