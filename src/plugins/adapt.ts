import { types } from 'node:util';
import type { Executor, Signature, Signer, StepContext } from '../contract/executor.ts';
import type { JsonReport } from '../contract/json-report.ts';
import type { Mismatch, Operator, Subject } from '../contract/operator.ts';
import type {
  PluginAssertion,
  PluginContext,
  PluginExecutor,
  PluginHelper,
  PluginReporter,
  PluginSigner,
} from '../contract/plugin.ts';
import type { ReportFormat } from '../contract/report-format.ts';
import { ArgumentError, describeThrown, messageOf } from '../support/errors.ts';
import { hasProperties } from '../support/properties.ts';
import { type Helper, resultOf, variadicHelper } from '../template/operand.ts';
import { toLazyPlain } from '../values/lazy-fields.ts';
import { fromPlain, toExactPlain } from '../values/plain.ts';
import { describeKind, isMapping, type Mapping, type Value } from '../values/value.ts';
import { InputSchema } from './input-schema.ts';

// Turns what plugins define into the tools that the runner uses. Whatever one throws is put down to it by name.

function describePluginError(origin: string, error: unknown): string {
  return `the plugin ${origin} threw: ${describeThrown(error)}`;
}

function plainOf(value: Value | undefined): never {
  return (value === undefined ? undefined : toExactPlain(value)) as never;
}

export function adaptExecutor(executor: PluginExecutor, origin: string): Executor<Mapping> {
  const { name, description, defaultAssertions, input = {} } = executor;
  const schema = new InputSchema(input, name);
  return {
    name,
    description,
    defaultAssertions,
    writesFiles: true,
    input: schema.forLoader,
    inspect(known, { workdir, hasAllKeys = false }) {
      schema.check(known as Mapping, workdir, hasAllKeys);
    },
    async run(given, context) {
      schema.check(given, context.workdir, true);
      try {
        const returned = await executor.run(plainOf(given), contextOf(context));
        const result = fromPlain(returned, (part, path) => readPartOfResult(part, path, context)) ?? {};
        if (isMapping(result)) return result;
        throw new Error(`run must return an object, not ${describeKind(result)}`);
      } catch (error) {
        throw new Error(describePluginError(origin, error));
      }
    },
  };
}

/** Some objects have no keys of their own. Read as empty mappings, they would let a check for no error pass. */
function readPartOfResult(part: unknown, path: readonly string[], context: StepContext): unknown {
  if (types.isNativeError(part) && !('toJSON' in part)) return { ...part, message: part.message };
  const kind = kindOfObject(part);
  if (kind === 'Promise' || kind === 'Response') {
    context.warn(`${['result', ...path].join('.')} is a ${kind}, which reads as {}; return the data that it holds`);
  }
  return part;
}

/** `Object` for an ordinary one, also from another realm, such as that of a Jest test. */
function kindOfObject(value: unknown): string {
  return Object.prototype.toString.call(value).slice('[object '.length, -1);
}

function contextOf({ signal, workdir, env, resource, hide, explain, warn, variable }: StepContext): PluginContext {
  return { signal, workdir, env, resource, hide, explain, warn, variable: (path) => plainOf(variable(path)) };
}

export function adaptAssertion(assertion: PluginAssertion, origin: string): Operator {
  const judge = async ({ value }: Subject, args: readonly Value[]): Promise<Mismatch | undefined> => {
    let verdict: unknown;
    try {
      verdict = await assertion(plainOf(value), ...args.map(plainOf));
    } catch (error) {
      if (!hasProperties(error) || error.name !== 'AssertionError')
        throw new ArgumentError(describePluginError(origin, error));
      return { expected: 'a value that it accepts', note: messageOf(error) };
    }
    if (verdict === true || verdict === undefined) return undefined;
    if (verdict === false || typeof verdict === 'string') return { expected: verdict || 'a value that it accepts' };
    throw new ArgumentError(`the plugin ${origin} must return true, false, a text or nothing`);
  };
  return {
    arguments: { min: 0, max: Number.POSITIVE_INFINITY },
    check: judge,
    checkValue: (subject, value) => judge(subject, [value]),
  };
}

export function adaptHelper(call: PluginHelper, origin: string): Helper {
  return variadicHelper(0, (args) => {
    let result: unknown;
    try {
      result = call(...args.map((arg) => plainOf(resultOf(arg))));
    } catch (error) {
      throw new Error(describePluginError(origin, error));
    }
    if (!(result instanceof Promise)) return { value: fromPlain(result) };
    result.catch(() => {});
    throw new Error(`the plugin ${origin} returned a promise, and helpers must be synchronous`);
  });
}

export function adaptSigner(sign: PluginSigner, origin: string): Signer {
  return async (request, options, context) => {
    let signature: unknown;
    try {
      signature = await sign(request, plainOf(options), contextOf(context));
    } catch (error) {
      throw new Error(describePluginError(origin, error));
    }
    if (isSignature(signature)) return signature;
    throw new Error(
      `the signer of the plugin ${origin} must return { headers } or { query }, as plain objects of texts`,
    );
  };
}

/** Anything else is refused, since the request would go out unsigned. */
function isSignature(value: unknown): value is Signature {
  const isTexts = (part: unknown) =>
    kindOfObject(part) === 'Object' && Object.values(part as object).every((item) => typeof item === 'string');
  const parts = hasProperties(value) ? Object.entries(value) : [];
  return parts.length > 0 && parts.every(([key, part]) => ['headers', 'query'].includes(key) && isTexts(part));
}

export function adaptReporter(reporter: PluginReporter, origin: string): ReportFormat {
  return {
    extension: reporter.extension ?? 'txt',
    extent: 'whole',
    keepsCredentials: true,
    async format(report) {
      try {
        const content = await reporter.report(toLazyPlain(report) as JsonReport);
        return typeof content === 'string' ? content : undefined;
      } catch (error) {
        throw new Error(describePluginError(origin, error));
      }
    },
  };
}
