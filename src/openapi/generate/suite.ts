import { InputError } from '../../contract/executor.ts';
import { formatJson } from '../../values/json/format.ts';
import { keysOf, type Mapping, mappingOf } from '../../values/value.ts';
import { formatYaml } from '../../values/yaml/format.ts';
import { OpenApiError, orError } from '../document/error.ts';
import { type Operation, type OperationEntry, signatureOf } from '../document/model.ts';
import { originOf } from '../document/servers.ts';
import type { Document } from '../load.ts';
import { type Plan, planRequest } from '../request/plan.ts';
import { repeatableRandom } from '../schema/repeatable-random.ts';
import { CaseWriter, type GeneratedCase, type PreparedOperation } from './cases.ts';
import { findDependencies } from './find-dependencies.ts';
import { inOrder } from './order.ts';
import { Security } from './security.ts';
import { comment, literal, NameAllocator } from './text.ts';

const RESERVED_NAMES = ['base', 'env', 'venom', 'result', 'input', 'index', 'key', 'value'];
const PLACEHOLDER = 'change-me';

export interface GenerateOptions {
  /** The path by which the suite is to name the document. */
  readonly reference: string;
  readonly extended: boolean;
  readonly negative: boolean;
  readonly allowsRemote: boolean;
  readonly seed: number;
}

export interface Generated {
  readonly text: string;
  readonly caseCount: number;
  /** The operations and paths that have no case, each with its error. */
  readonly leftOut: ReadonlyMap<string, OpenApiError>;
}

export function generateSuite(document: Document, options: GenerateOptions): Generated {
  const names = new NameAllocator(RESERVED_NAMES);
  const security = new Security(document, names);
  const leftOut = new Map(document.brokenPaths);
  const prepared = new Map<Operation, PreparedOperation>();
  for (const entry of document.entries) {
    const outcome = orError(() => prepare(entry, document, security, options));
    if (outcome instanceof OpenApiError) leftOut.set(signatureOf(entry), outcome);
    else prepared.set(...outcome);
  }

  const shared = sharedCredentials([...prepared.values()]);
  const dependencies = findDependencies([...prepared.keys()], (producer) => prepared.get(producer)?.plan !== undefined);
  const ordered = inOrder(dependencies);
  const writer = new CaseWriter(ordered, prepared, { ...options, names, shared });
  const positives = (areDeletions: boolean) =>
    ordered
      .filter(({ operation }) => (operation.method === 'DELETE') === areDeletions)
      .map((one) => writer.positive(one));
  // Negative cases come before the deletions, while the things that they name still exist.
  const negatives = options.negative ? ordered.flatMap((one) => writer.negatives(one)) : [];
  const cases = [...positives(false), ...negatives, ...positives(true)];

  const head = headOf(document, [...prepared.keys()], security, { ...defaultsOf(options), ...shared });
  const text = `${introduction(document, security, leftOut)}${formatYaml(head)}\ntestcases:\n${cases.map(formatCase).join('\n')}`;
  return { text, caseCount: cases.length, leftOut };
}

function prepare(
  entry: OperationEntry,
  document: Document,
  security: Security,
  { seed }: GenerateOptions,
): [Operation, PreparedOperation] {
  const operation = document.read(entry);
  const isUnique = document.entries.filter(({ id }) => id === entry.id).length === 1;
  const reference = isUnique && /^\S+$/.test(entry.id ?? '') ? (entry.id ?? '') : signatureOf(entry);
  const plan = planIfPossible(operation, document, seed);
  return [operation, { reference, plan, credentials: security.declareCredentials(operation) }];
}

function planIfPossible(operation: Operation, { schemas }: Document, seed: number): Plan | undefined {
  try {
    return planRequest(
      operation,
      { fake: 'required', parameters: {} },
      schemas,
      repeatableRandom(signatureOf(operation), seed),
    );
  } catch (error) {
    if (error instanceof OpenApiError || !(error instanceof InputError)) throw error;
    return undefined;
  }
}

/** Where the whole API has one way to authenticate, it is written once. */
function sharedCredentials(prepared: readonly PreparedOperation[]): Mapping | undefined {
  const used = prepared.map(({ credentials }) => credentials.keys).filter((keys) => keysOf(keys).length > 0);
  return new Set(used.map((keys) => formatJson(keys))).size === 1 ? used[0] : undefined;
}

function defaultsOf({ reference, extended, allowsRemote }: GenerateOptions): Mapping {
  return {
    base_url: '{{.base}}',
    openapi: literal(reference),
    ...(allowsRemote && { allow_remote_refs: true }),
    ...(extended && { fake: 'none' }),
  };
}

function headOf(document: Document, operations: readonly Operation[], security: Security, http: Mapping): Mapping {
  const { variables, secrets } = security;
  const origins = operations.flatMap(({ servers }) => servers.flatMap(({ url }) => originOf(url) ?? []));
  const local = origins.find((origin) => /\/\/(?:localhost|127\.0\.0\.1)(?::|$)/.test(origin));
  const base = literal(local ?? origins[0] ?? 'http://localhost:8080');
  return {
    name: literal(document.title),
    vars: { base, ...mappingOf(variables.map((name) => [name, PLACEHOLDER])) },
    ...(secrets.length > 0 && { secrets }),
    defaults: { http },
  };
}

function introduction({ path }: Document, { variables }: Security, leftOut: ReadonlyMap<string, OpenApiError>): string {
  const flags = ['base=URL', ...variables.map((name) => `${name}=…`)].map((assignment) => `--var ${assignment}`);
  const lines = [
    `Written by krait generate from ${path}. Every request and response is held to that document.`,
    'It creates, changes and deletes things, so point it at a test server:',
    `krait run FILE ${flags.join(' ')}`,
    ...[...leftOut].map(([name, { message }]) => `No case for ${name}: ${message}`),
  ];
  return lines.map(comment).join('');
}

function formatCase({ remark, keys }: GeneratedCase): string {
  return `${remark?.trim() ? comment(remark) : ''}${formatYaml([keys])}`.replace(/(?<=^|\n)(?=[^\n])/g, '  ');
}
