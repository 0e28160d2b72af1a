import { InputError } from '../../contract/executor.ts';
import { formatJson } from '../../values/json/format.ts';
import { keysOf, type Mapping, mappingOf } from '../../values/value.ts';
import { formatYaml } from '../../values/yaml/format.ts';
import { OpenApiError, orError } from '../document/error.ts';
import { type Operation, type OperationEntry, signatureOf } from '../document/model.ts';
import type { Document } from '../load.ts';
import { type Plan, planRequest } from '../request/plan.ts';
import { repeatableRandom } from '../schema/repeatable-random.ts';
import { localBase } from './base.ts';
import { boundaryGroup } from './boundary/group.ts';
import { type GeneratedCase, positiveCases, Titles } from './cases.ts';
import { groupCases } from './group.ts';
import { negativeGroup } from './negative.ts';
import type { WritingOptions } from './requests.ts';
import { type Call, type PreparedOperation, planScenario, type Scenario } from './scenario.ts';
import { Security } from './security.ts';
import { comment, literal, NameAllocator } from './text.ts';

const RESERVED_NAMES = ['base', 'env', 'venom', 'result', 'input', 'index', 'key', 'value'];
const PLACEHOLDER = 'change-me';

export interface GenerateOptions {
  /** The path or URL by which the suite is to name the document. */
  readonly reference: string;
  readonly extended: boolean;
  readonly negative: boolean;
  readonly boundary: boolean;
  /** Whether to also delete and overwrite what the suite did not create. */
  readonly destructive: boolean;
  readonly allowsRemote: boolean;
  readonly seed: number;
}

export interface Generated {
  readonly text: string;
  readonly caseCount: number;
  readonly skippedCount: number;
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
  const scenario = planScenario(prepared, document.schemas, options.destructive);
  const cases = casesOf(scenario, { ...options, names, shared, schemas: document.schemas });

  const head = headOf(document, [...prepared.keys()], security, { ...defaultsOf(options), ...shared });
  const text = `${introduction(document, security, leftOut, options)}${formatYaml(head)}\ntestcases:\n${cases.map(formatCase).join('\n')}`;
  const skippedCount = cases.filter(({ keys }) => keys.skip).length;
  return { text, caseCount: cases.length, skippedCount, leftOut };
}

function casesOf(scenario: Scenario, options: GenerateOptions & WritingOptions): GeneratedCase[] {
  const { negative, boundary, destructive } = options;
  const titles = new Titles(scenario.calls.keys());
  const positives = positiveCases(scenario, titles, options);
  const groups = [...(negative ? [negativeGroup] : []), ...(boundary ? [boundaryGroup] : [])];
  // A destructive deletion may take what the groups need, such as the account that they sign in with.
  const comesLast = ({ operation }: Call) => destructive && operation.method === 'DELETE';
  const select = (last: boolean) => [...positives].flatMap(([call, one]) => (comesLast(call) === last ? one : []));
  return [
    ...select(false),
    ...groups.flatMap((group) => groupCases(group, scenario, titles, options)),
    ...select(true),
  ];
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
  const base = literal(localBase(document, operations));
  return {
    name: literal(document.title),
    vars: { base, ...mappingOf(variables.map((name) => [name, PLACEHOLDER])) },
    ...(secrets.length > 0 && { secrets }),
    defaults: { http },
  };
}

function introduction(
  { path }: Document,
  { variables }: Security,
  leftOut: Generated['leftOut'],
  { destructive }: GenerateOptions,
): string {
  const flags = ['base=URL', ...variables.map((name) => `${name}=…`)].map((assignment) => `--var ${assignment}`);
  const lines = [
    `Written by krait generate from ${path}. Every request and response is held to that document.`,
    destructive
      ? 'It deletes and overwrites things that it did not create, so point it at a server that you can lose:'
      : 'It creates things, and changes and deletes those, so point it at a test server:',
    `krait run FILE ${flags.join(' ')}`,
    ...[...leftOut].map(([name, { message }]) => `No case for ${name}: ${message}`),
  ];
  return lines.map(comment).join('');
}

function formatCase({ remark, keys }: GeneratedCase): string {
  return `${remark?.trim() ? comment(remark) : ''}${formatYaml([keys])}`.replace(/(?<=^|\n)(?=[^\n])/g, '  ');
}
