import type { Part } from './part.ts';

// An operation in one shape, whichever version of OpenAPI described it.

/** OpenAPI 3.2 only adds to 3.1, and is read as that. */
export type Dialect = '2.0' | '3.0' | '3.1';

export type Location = 'path' | 'query' | 'header' | 'cookie';

export const STYLES = ['simple', 'label', 'matrix', 'form', 'spaceDelimited', 'pipeDelimited', 'deepObject'] as const;

/** Swagger's `tsv` has no style in OpenAPI 3, and `json` stands for a parameter with `content`. */
export type Style = (typeof STYLES)[number] | 'tabDelimited' | 'json';

export interface Serialisation {
  readonly style: Style;
  readonly explode: boolean;
  readonly allowsReserved?: boolean;
}

/** A value with a schema. The schema's part has no value where the document gives none. */
export interface Described {
  readonly part: Part;
  readonly schema: Part;
  readonly examples: () => readonly Part[];
}

/** A parameter of a request, or a header of a response. */
export interface Parameter extends Described, Serialisation {
  readonly name: string;
  readonly location: Location;
  readonly isRequired: boolean;
}

/** How a field of a form is written. */
export interface Encoding extends Serialisation {
  /** The media types of its part, as written: there may be several, and ranges. */
  readonly contentType?: string;
}

export interface Media extends Described {
  /** The media type as written: it may have parameters, or be a range such as `image/*`. */
  readonly type: string;
  /** How the fields of a form are written, where the document says. */
  readonly encodings?: ReadonlyMap<string, Encoding>;
  /** The schema of each item of a stream. */
  readonly itemSchema?: Part;
  /** Swagger lists the fields of a form as parameters, and has no schema for the whole. */
  readonly fields?: readonly Parameter[];
}

export interface RequestBody {
  readonly part: Part;
  readonly isRequired: boolean;
  readonly content: readonly Media[];
}

export interface Response {
  readonly part: Part;
  /** `200`, `4XX` or `default`. */
  readonly status: string;
  readonly headers: readonly Parameter[];
  readonly content: readonly Media[];
}

export interface Server {
  /** The address, with the defaults of its variables filled in. It may be relative. */
  readonly url: string;
  /** Matches the server's base path at the start of a path. */
  readonly pattern: RegExp;
}

/** What is known of an operation without reading it, and so also of an operation that has an error. */
export interface OperationEntry {
  readonly method: string;
  readonly path: string;
  readonly id: string | undefined;
  readonly part: Part;
  /** The path item, and then those that its `$ref` leads to. */
  readonly pathItems: readonly Part[];
}

export interface Operation extends OperationEntry {
  readonly servers: readonly Server[];
  readonly parameters: readonly Parameter[];
  readonly body: RequestBody | undefined;
  readonly responses: readonly Response[];
}

/** An operation's method and path, such as `GET /users/{id}`. */
export function signatureOf({ method, path }: Pick<OperationEntry, 'method' | 'path'>): string {
  return `${method} ${path}`;
}

export function nameOf(entry: OperationEntry): string {
  return entry.id ?? signatureOf(entry);
}

/** `{name}`, in the template of a path or of a server's address. */
export const TEMPLATE_VARIABLE = /\{([^{}]+)\}/g;

export function variablesIn(path: string): string[] {
  return Array.from(path.matchAll(TEMPLATE_VARIABLE), ([, name = '']) => name);
}

/** A path without its query or fragment, by which some documents tell operations on one path apart. */
export function barePath(path: string): string {
  return path.replace(/[?#].*/s, '');
}
