import { types } from 'node:util';
import type { PluginAssertion } from '../contract/plugin.ts';
import { DiagnosticError, mistake } from '../diagnostics/diagnostic.ts';
import { shorten } from '../diagnostics/printable.ts';
import type { GivenPlugin } from '../plugins/load.ts';
import { nodeFromObject } from '../suite/files/from-object.ts';
import type { Node } from '../suite/node.ts';
import { fromPlain } from '../values/plain.ts';

// Places in a suite, as its keys joined by line breaks, since a key may hold dots and spaces.
const STEP = String.raw`(?:testcases\n\d+\nsteps\n\d+|(?:before|after)(?:_each)?\n\d+|defaults\n.+)`;
const ASSERTION = String.raw`^${STEP}\nassertions\n\d+(?:\n(?:and|or|xor|not)\n\d+)*`;
const IS_ASSERTION = new RegExp(`${ASSERTION}$`, 'i');
const IS_IN_PATTERN = new RegExp(String.raw`${ASSERTION}\n.+ (?:Should|Must)(?:Not)?MatchJSON(?:\n|$)`, 'i');

const MAX_SHOWN_SOURCE = 200;
const WHERE_CODE_WORKS = "a function can be one of a step's assertions, and a RegExp part of a ShouldMatchJSON pattern";

/** Reads suites that a program has built. The functions among their assertions become the operators of a plugin. */
export function readObjectSuites(suites: readonly object[]): { nodes: Node[]; plugins: GivenPlugin[] } {
  const operators = new Map<string, PluginAssertion>();
  const revise = (data: unknown, path: readonly string[], owner: string) => {
    if (typeof data === 'function' && IS_ASSERTION.test(path.join('\n'))) {
      const name = `ShouldPassFunction${operators.size + 1}`;
      operators.set(name, asOperator(data as PluginAssertion));
      return `result ${name}`;
    }
    if (types.isRegExp(data) && IS_IN_PATTERN.test(path.join('\n'))) {
      return path.at(-1) === '$regexp' ? toPatternText(data) : { $regexp: toPatternText(data) };
    }
    return expectData(data, path, owner);
  };
  const nodes = suites.map((suite, index) => {
    const value = fromPlain(suite, (data, path) => revise(data, path, `suites[${index}]`));
    return nodeFromObject(value, `suite-${index + 1}.json`);
  });
  const plugin = { assertions: Object.fromEntries(operators) };
  return { nodes, plugins: operators.size > 0 ? [{ origin: '(functions in suites)', plugin }] : [] };
}

/** Refuses what would be read as null or as an empty mapping, and so be lost. */
export function expectData(data: unknown, path: readonly string[], owner: string): unknown {
  const kind = kindOfCode(data);
  if (kind === undefined) return data;
  const place = owner + path.map(formatKey).join('');
  throw new DiagnosticError(
    mistake(`${place} is ${kind}, where only data can be`, undefined, { help: WHERE_CODE_WORKS }),
  );
}

function kindOfCode(data: unknown): string | undefined {
  if (typeof data === 'function' || typeof data === 'symbol') return `a ${typeof data}`;
  if (types.isRegExp(data)) return 'a RegExp';
  return types.isPromise(data) ? 'a promise' : undefined;
}

function formatKey(key: string): string {
  if (/^\d+$/.test(key)) return `[${key}]`;
  return /^[\w$]+$/.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
}

/** A bare `false` says nothing, so the failure shows the function. */
function asOperator(check: PluginAssertion): PluginAssertion {
  return async (result) => {
    const verdict = await check(result);
    return verdict === false ? `a result that passes ${shorten(String(check), MAX_SHOWN_SOURCE)}` : verdict;
  };
}

function toPatternText({ source, flags, sticky }: RegExp): string {
  const modes = flags.replace(/[^ims]/g, '');
  return (modes && `(?${modes})`) + (sticky ? String.raw`\A(?:${source})` : source);
}
