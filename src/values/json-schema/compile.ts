import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Ajv, AnySchema, ErrorObject, Options, ValidateFunction } from 'ajv';
import { messageOf } from '../../support/errors.ts';
import { lazyPackage } from '../../support/lazy.ts';
import { hasProperties } from '../../support/properties.ts';
import { nearestName } from '../../support/suggest.ts';
import type { Value } from '../value.ts';
import { withinDeadline } from './deadline.ts';
import { refuseUnsupportedDynamicRefs } from './dialect.ts';
import { Documents } from './documents.ts';
import { useExactKeywords, type ValidationSubject } from './exact.ts';
import { addFormats } from './formats.ts';
import { toCheckable } from './numbers.ts';
import { PATTERN_ENGINE } from './pattern.ts';
import { keysOfPointer } from './pointer.ts';

type AjvClass = { default: new (options: Options) => Ajv };

const draft7 = lazyPackage<AjvClass>('ajv');
/** The drafts, by a part of their `$schema`. A schema that names none is read in the first draft that accepts it. */
const DRAFTS = new Map([
  ['2020-12', lazyPackage<AjvClass>('ajv/dist/2020.js')],
  ['2019-09', lazyPackage<AjvClass>('ajv/dist/2019.js')],
  ['draft-07', draft7],
  ['draft-06', draft7],
  ['draft-04', lazyPackage<AjvClass>('ajv-draft-04')],
]);

const OPTIONS: Options = {
  allErrors: true,
  verbose: true,
  strict: false,
  strictSchema: 'log',
  ownProperties: true,
  passContext: true,
  code: { regExp: PATTERN_ENGINE },
};

export interface CompiledSchema {
  /** Where the schema is among its documents. */
  readonly url: string;
  readonly documents: Documents;
  /** Misspelt keywords and unknown formats, which check nothing. */
  readonly warnings: readonly string[];
  /** Those keywords at the schema's top that check something. Not known for a schema that is a boolean or an anchor. */
  readonly keywords: readonly string[] | undefined;
  errorsIn(value: Value): readonly ErrorObject[];
}

/** `reference` is a path, with a JSON pointer after `#` if the schema is a part of the file. */
export function compileSchemaFile(reference: string, folder: string): CompiledSchema {
  const [path = '', pointer] = reference.split(/#(.*)/s);
  const file = pathToFileURL(resolve(folder, path)).href;
  return compile(file, pointer ?? '', new Documents(folder));
}

/** A `$ref` may name files, from `folder` on. A schema that came from a server is given none, and must be complete. */
export function compileInlineSchema(schema: Value, folder?: string): CompiledSchema {
  const documents = new Documents(folder);
  const url = pathToFileURL(resolve(folder ?? '/', '(inline schema)')).href;
  documents.add(url, schema);
  return compile(url, '', documents);
}

function compile(file: string, pointer: string, documents: Documents): CompiledSchema {
  const root = documents.get(file);
  if (!hasProperties(root) && typeof root !== 'boolean') throw new Error('a schema must be a mapping');
  const declared = hasProperties(root) ? root.$schema : undefined;
  const drafts = [...DRAFTS].filter(([name]) => declared === undefined || String(declared).includes(name));
  const url = `${file}#${pointer}`;

  let firstError: unknown;
  for (const [, draft] of drafts) {
    try {
      const warnings = new Set<string>();
      const ajv = createAjv(draft(), warnings);
      const validate = compileStepByStep(ajv, url, documents, warnings);
      return {
        url,
        documents,
        warnings: [...warnings],
        keywords: keysAt(root, pointer)?.filter((key) => Object.hasOwn(ajv.RULES.all, key)),
        errorsIn: (value) => errorsIn(value, validate),
      };
    } catch (error) {
      firstError ??= error;
    }
  }
  throw firstError ?? new Error(`unknown $schema ${declared}; drafts 4, 6, 7, 2019-09 and 2020-12 are known`);
}

function keysAt(document: unknown, pointer: string): string[] | undefined {
  if (pointer !== '' && !pointer.startsWith('/')) return undefined;
  let part = document;
  for (const key of keysOfPointer(pointer)) part = hasProperties(part) ? part[key] : undefined;
  return hasProperties(part) ? Object.keys(part) : undefined;
}

function errorsIn(value: Value, validate: ValidateFunction): readonly ErrorObject[] {
  const subject: ValidationSubject = { value };
  return withinDeadline(() => validate.call(subject, toCheckable(value))) ? [] : (validate.errors ?? []);
}

function createAjv({ default: Class }: AjvClass, warnings: Set<string>): Ajv {
  const warn = (message: unknown) => {
    const name = /unknown keyword: "(.*?)"/.exec(String(message))?.[1];
    const meant = name && name !== 'example' && nearestName(name, Object.keys(ajv.RULES.all));
    if (meant) warnings.add(`the schema has the unknown keyword "${name}"; did you mean "${meant}"?`);
  };
  const ajv = new Class({ ...OPTIONS, logger: { log() {}, error() {}, warn } });
  addFormats(ajv);
  useExactKeywords(ajv);
  return ajv;
}

/** ajv stops at the first file or format that it lacks, so each is added in turn and the compilation is tried again. */
function compileStepByStep(ajv: Ajv, url: string, documents: Documents, warnings: Set<string>): ValidateFunction {
  const added = new Set<string>();
  for (;;) {
    try {
      return ajv.compile({ $ref: url });
    } catch (error) {
      const format = /^unknown format "(.*?)"/.exec(messageOf(error))?.[1];
      if (format === undefined) {
        addMissingFile(error, ajv, documents, added);
      } else {
        ajv.addFormat(format, true);
        warnings.add(`the schema has the unknown format "${format}", which is not checked`);
      }
    }
  }
}

function addMissingFile(error: unknown, ajv: Ajv, documents: Documents, added: Set<string>): void {
  if (!hasProperties(error) || typeof error.missingSchema !== 'string') throw error;
  const file = error.missingSchema;
  if (added.has(file)) {
    throw new Error(`the schema has nothing at ${String(error.missingRef).replace(/^.*?([^/]*#)/, '$1')}`);
  }
  added.add(file);
  refuseUnsupportedDynamicRefs(documents.get(file), !/#./.test(String(error.missingRef)));
  ajv.addSchema(withoutDraft(documents.get(file)), file);
}

/** All the files of a schema are read in the draft of the first. */
function withoutDraft(document: unknown): AnySchema {
  return (hasProperties(document) ? { ...document, $schema: undefined } : document) as AnySchema;
}
