import { CheckFailure, defineExecutor, InputError, type StepContext } from '../../src/contract/executor.ts';
import { type MockDefinition, readMocks } from '../../src/mock/definition.ts';
import { entryData } from '../../src/mock/history.ts';
import type { MockServer } from '../../src/mock/origins/app-scope.ts';
import { findInstance } from '../../src/mock/resources.ts';
import { dataAtKey, dataInFile, readStepData, type StepData } from '../../src/mock/step-data.ts';
import { messageOf } from '../../src/support/errors.ts';
import type { Mapping } from '../../src/values/value.ts';
import { withhold } from '../../src/values/withheld.ts';
import { inputSchema, type MockInput, mocksSchema } from './input.ts';
import {
  COLLECTOR_PATH,
  ensureServer,
  isOutsideCase,
  mockOrigin,
  removeMocksWithCase,
  runningServer,
} from './server.ts';
import { describeProblems } from './verify.ts';

const KEYS_THAT_ADD = ['mocks', 'file', 'openapi', 'scope', 'port', 'origin'] as const;
const MAX_PROBLEMS = 20;

export default defineExecutor<MockInput>({
  name: 'mock',
  description: 'Starts a mock server, adds mocks to it, or checks how they were used.',
  input: inputSchema,
  defaultAssertions: [],
  resultFields: ['url', 'port', 'collector', 'history', 'dropped'],

  inspect(known, context) {
    checkKeys(known);
    readOrigin(known);
    if (known.mocks) readStepMocks(dataAtKey('mocks', known.mocks), context);
  },

  async run(input, context) {
    checkKeys(input);
    const { action = 'add', service } = input;
    if (action === 'add') return withoutHistory(addressesOf(await add(input, context)));

    const server = await runningServer(input, context);
    if (!server)
      throw new InputError(`no mock named "${service}" is running in this case, its suite or a context`, 'service');
    const { sessions } = server.service;
    if (action === 'reset') sessions.reset({ keepsLocked: false });
    if (action === 'verify') await verify(server, context);
    if (action !== 'history') return withoutHistory(addressesOf(server));
    const { entries, dropped } = sessions.current.history;
    return { ...addressesOf(server), history: entries.map(entryData), dropped };
  },
});

async function add(input: MockInput, context: StepContext): Promise<MockServer> {
  const origin = readOrigin(input);
  const definitions = [
    ...(input.openapi ? await loadDocumentedMocks(input.openapi, context) : []),
    ...(input.file ? readStepMocks(dataInFile(input.file, mocksSchema, context), context) : []),
    ...(input.mocks ? readStepMocks(dataAtKey('mocks', input.mocks), context) : []),
  ];
  const server = await ensureServer(input, context);
  if (origin) await mockOrigin(origin, server, context);
  const owner = input.scope === 'case' ? await removeMocksWithCase(server, context) : undefined;
  server.service.sessions.current.add(definitions.map((definition) => ({ ...definition, owner })));
  return server;
}

async function loadDocumentedMocks(path: string, context: StepContext): Promise<MockDefinition[]> {
  const { openContract } = await import('../../src/openapi/contract.ts');
  const { mocksFromDocument } = await import('../../src/mock/openapi.ts');
  try {
    const { document } = await openContract(path, { remote: 'refuse', signal: context.signal }, context);
    return mocksFromDocument(document, context);
  } catch (error) {
    throw new InputError(messageOf(error), (error instanceof InputError && error.place) || 'openapi');
  }
}

function readStepMocks(data: StepData, context: Pick<StepContext, 'env' | 'warn'>): MockDefinition[] {
  return readStepData(data, (root) => readMocks(root, context), context.warn);
}

async function verify({ service }: MockServer, context: StepContext): Promise<void> {
  const session = service.sessions.current;
  // A case is not blamed for the mocks of another, but an `after` speaks for all that have ended.
  const ofEndedCases = (await isOutsideCase(context)) ? session.unmetMocks : [];
  const mocks = [...ofEndedCases, ...session.mocksFor(await findInstance(context.findResource))];
  const problems = describeProblems(session, mocks);
  if (problems.length === 0) return;
  const more = problems.length > MAX_PROBLEMS ? [`and ${problems.length - MAX_PROBLEMS} more`] : [];
  context.explain(() => [...problems.slice(0, MAX_PROBLEMS), ...more]);
  throw new CheckFailure(`the mock "${service.name}" was not called as expected`, 'action');
}

function checkKeys(input: Partial<MockInput>): void {
  const key = KEYS_THAT_ADD.find((name) => input[name] !== undefined);
  if (key && (input.action ?? 'add') !== 'add')
    throw new InputError(`"${key}" does not go with action: ${input.action}`, key);
}

function readOrigin({ origin }: Partial<MockInput>): string | undefined {
  if (origin === undefined) return undefined;
  if (/^https?:\/\/[^/?#@]+\/?$/.test(origin) && URL.canParse(origin)) return new URL(origin).origin;
  throw new InputError('origin must be a scheme and a host without a path, such as https://api.example.com', 'origin');
}

function addressesOf({ url, port }: MockServer): Mapping {
  return { url, port, collector: url + COLLECTOR_PATH };
}

function withoutHistory(result: Mapping): Mapping {
  withhold(result, ['history', 'dropped'], { reason: 'only the action "history" gives it' });
  return result;
}
