import { builtinOperators } from '../../assertions/index.ts';
import { mistake, type Report, throwingReport } from '../diagnostics/diagnostic.ts';
import { narrowSpan, type Span } from '../diagnostics/source.ts';
import { didYouMean } from '../diagnostics/suggest.ts';
import { messageOf } from '../values/errors.ts';
import { compileJsonPath, isJsonPath } from '../values/jsonpath/query.ts';
import { toText } from '../values/text.ts';
import { type Compiler, constant, readNowOrLater, templateOf } from './expression.ts';
import { itemsAt, wrongType } from './fields.ts';
import type { Assertion, Assertions, Check, PathQuery } from './model.ts';
import { isBlank, type MappingNode, type Node, type ScalarNode } from './node.ts';
import { splitAssertion } from './words.ts';

const LOGICAL_OPERATORS = ['and', 'or', 'xor', 'not'] as const;
const NONE: Assertions = constant([]);

export interface AssertionCompiler extends Compiler {
  readonly userAssertions: ReadonlySet<string>;
  /** Told of each user assertion that is named, so that it is loaded and checked before the run. */
  readonly onUserAssertion?: (name: string, span: Span) => void;
}

export function compileAssertions(node: Node | undefined, label: string, compiler: AssertionCompiler): Assertions {
  if (!node) return NONE;
  return readNowOrLater(node, compiler, (list, tools) => {
    const items = isBlank(list) ? [] : itemsAt(list, label, tools.report);
    return constant(items.flatMap((item) => compileAssertion(item, tools) ?? []));
  });
}

function compileAssertion(node: Node, compiler: AssertionCompiler): Assertion | undefined {
  if (node.kind === 'mapping') return compileLogical(node, compiler);
  if (node.kind === 'list' || node.value === null) {
    compiler.report(wrongType('an assertion', 'text, such as "result.code ShouldEqual 0"', node));
    return undefined;
  }

  const template = templateOf(node, compiler);
  if (!template) {
    const check = parseCheck(node.text, node, compiler);
    return check && { kind: 'simple', span: node, check: constant(check) };
  }
  checkWrittenOperator(node, compiler);
  const { userAssertions } = compiler;
  return {
    kind: 'simple',
    span: node,
    // The report throws, so there always is a check.
    check: (context) =>
      parseCheck(toText(template(context)), node, { userAssertions, report: throwingReport(context.warn) }) as Check,
  };
}

function compileLogical(node: MappingNode, compiler: AssertionCompiler): Assertion | undefined {
  const [entry, extra] = node.entries;
  const kind = LOGICAL_OPERATORS.find((name) => name === entry?.key.text);
  if (entry && kind && !extra) {
    return { kind, span: entry.key, operands: compileAssertions(entry.value, kind, compiler) };
  }
  const isCutAtColon = entry?.key.text.includes(' ');
  const help = isCutAtColon ? 'an assertion that holds ": " needs quotes around it' : undefined;
  compiler.report(mistake('an assertion is text, or a mapping with one key: and, or, xor or not', node, { help }));
  return undefined;
}

type Checker = Pick<AssertionCompiler, 'report' | 'userAssertions' | 'onUserAssertion'>;

/** Gives `undefined` after reporting a mistake. */
export function parseCheck(text: string, span: Span, checker: Checker): Check | undefined {
  const [pathText, written, ...args] = splitAssertion(text);
  if (pathText === undefined || written === undefined) {
    checker.report(mistake(`an assertion needs a path and an operator, and this reads "${text}"`, span));
    return undefined;
  }
  const path = parsePath(pathText, span, checker.report);
  const name = path && resolveOperator(written, span, checker);
  if (!path || name === undefined) return undefined;
  return { text, path, name, operator: builtinOperators.get(name), args, isRequired: name !== written };
}

export function parsePath(text: string, span: Span, report: Report): PathQuery | undefined {
  try {
    return { text, jsonPath: isJsonPath(text) ? compileJsonPath(text) : undefined };
  } catch (error) {
    report(mistake(messageOf(error), span));
    return undefined;
  }
}

/** An operator that is written out can be checked before the templates around it have values. */
function checkWrittenOperator(node: ScalarNode, checker: Checker): void {
  const [, written = ''] = splitAssertion(node.text.replace(/\{\{.*?\}\}/g, '{}'));
  if (/^(?:Should|Must)\w*$/.test(written)) resolveOperator(written, node, checker);
}

function resolveOperator(written: string, span: Span, checker: Checker): string | undefined {
  const name = written.startsWith('Must') ? written.replace('Must', 'Should') : written;
  if (builtinOperators.has(name)) return name;
  if (checker.userAssertions.has(name)) {
    checker.onUserAssertion?.(name, span);
    return name;
  }
  const names = [...builtinOperators.keys(), ...checker.userAssertions];
  const known = name === written ? names : names.map((should) => should.replace('Should', 'Must'));
  checker.report(
    mistake(`unknown operator "${written}"`, narrowSpan(span, written), { help: didYouMean(written, known) }),
  );
  return undefined;
}
