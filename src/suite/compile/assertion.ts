import { type DiagnosticSink, mistake, throwingSink } from '../../diagnostics/diagnostic.ts';
import { narrowSpan, type Span } from '../../diagnostics/source.ts';
import { messageOf } from '../../support/errors.ts';
import { remembering } from '../../support/remember.ts';
import { didYouMean } from '../../support/suggest.ts';
import { parseJson } from '../../values/json/parse.ts';
import { compileJsonPath, isJsonPath } from '../../values/jsonpath/query.ts';
import { toText } from '../../values/text.ts';
import { isXPath } from '../../values/xml/syntax.ts';
import { expectItems, wrongType } from '../fields.ts';
import type { Assertion, Assertions, Check, PathQuery, SimpleAssertion } from '../model.ts';
import { type Entry, isBlank, type MappingNode, type Node, nodeFromValue, type ScalarNode } from '../node.ts';
import { type Compiler, compileData, compileNodeTemplate, constant, readNowOrLater } from './expression.ts';
import { warnOfFoldedAssertion } from './slips.ts';
import { splitAssertion } from './words.ts';

const LOGICAL_OPERATORS = ['and', 'or', 'xor', 'not'] as const;
const OPERATORS_FOR_SIGNS = new Map([
  ['=', 'ShouldEqual'],
  ['==', 'ShouldEqual'],
  ['===', 'ShouldEqual'],
  ['!=', 'ShouldNotEqual'],
  ['>', 'ShouldBeGreaterThan'],
  ['>=', 'ShouldBeGreaterThanOrEqualTo'],
  ['<', 'ShouldBeLessThan'],
  ['<=', 'ShouldBeLessThanOrEqualTo'],
]);
const NONE: Assertions = constant([]);

export interface AssertionCompiler extends Compiler {
  readonly userAssertions: ReadonlySet<string>;
  /** Told of each user assertion that is named, so that it is loaded and checked before the run. */
  readonly onUserAssertion?: (name: string, span: Span) => void;
}

export function compileAssertions(node: Node | undefined, label: string, compiler: AssertionCompiler): Assertions {
  if (!node) return NONE;
  return readNowOrLater(node, compiler, (list, tools) => (isBlank(list) ? NONE : readList(list, label, tools)));
}

/** Operands that are missing have mostly slipped out from under their operator, which would then hold for nothing. */
function compileOperands({ key, value }: Entry, compiler: AssertionCompiler): Assertions {
  return readNowOrLater(value, compiler, (list, tools) => {
    if (!isBlank(list)) return readList(list, key.text, tools);
    tools.report(mistake(`"${key.text}" needs a list of assertions`, key, { help: 'indent them under it' }));
    return NONE;
  });
}

function readList(node: Node, label: string, compiler: AssertionCompiler): Assertions {
  const items = expectItems(withJsonListParsed(node), label, compiler.report);
  return constant(items.map((item) => compileAssertion(item, compiler)).filter((one) => one !== undefined));
}

/** A variable may hold the list as JSON text. */
function withJsonListParsed(node: Node): Node {
  const parsed = node.kind === 'scalar' && node.style === 'data' ? parseJson(node.text) : undefined;
  return Array.isArray(parsed) ? nodeFromValue(parsed, node) : node;
}

/** A single condition needs no list around it. One template alone may stand for the whole list. */
export function compileConditionList(node: Node | undefined, label: string, compiler: AssertionCompiler): Assertions {
  const isOneCondition = node?.kind === 'scalar' && !/^(?:\{\{[^{}]*\}\})?$/.test(node.text);
  return compileAssertions(isOneCondition ? { ...node, kind: 'list', items: [node] } : node, label, compiler);
}

function compileAssertion(node: Node, compiler: AssertionCompiler): Assertion | undefined {
  if (node.kind === 'mapping') return compileMapping(node, compiler);
  if (node.kind === 'list' || node.value === null) {
    compiler.report(wrongType('an assertion', 'text, such as "result.code ShouldEqual 0"', node));
    return undefined;
  }
  warnOfFoldedAssertion(node, compiler.report);
  return compileSimple(node, compiler);
}

function compileSimple(node: ScalarNode, compiler: AssertionCompiler): SimpleAssertion | undefined {
  const template = compileNodeTemplate(node, compiler);
  if (!template) {
    const check = parseCheck(node.text, node, compiler);
    return (
      check && {
        kind: 'simple',
        span: node,
        written: { path: check.path.text, operator: check.name },
        check: constant(check),
      }
    );
  }
  const [path, operator = ''] = writtenWordsOf(node.text);
  // An operator that is written out can be checked before the templates around it have values.
  if (/^(?:Should|Must)\w*$/.test(operator)) resolveOperator(operator, node, compiler);
  const { userAssertions, toolbox } = compiler;
  return {
    kind: 'simple',
    span: node,
    written: {
      path,
      operator,
      bareVariables: bareVariablesIn(node.text),
      resultVariables: resultVariablesIn(node.text),
    },
    // The report throws, so there always is a check.
    check: (context) =>
      parseCheck(toText(template(context)), node, {
        userAssertions,
        toolbox,
        report: throwingSink(context.warn),
      }) as Check,
  };
}

function compileMapping(node: MappingNode, compiler: AssertionCompiler): Assertion | undefined {
  const [entry, extra] = node.entries;
  const kind = LOGICAL_OPERATORS.find((name) => name === entry?.key.text);
  if (entry && kind && !extra) {
    return { kind, span: entry.key, operands: compileOperands(entry, compiler) };
  }
  const words = writtenWordsOf(entry?.key.text ?? '').length;
  if (entry && words === 2 && !extra) return compileStructured(entry, compiler);

  const message = 'an assertion is text, or a mapping with one key: and, or, xor, not, or a path and an operator';
  compiler.report(mistake(message, node, { help: adviseOnMapping(entry?.key.text ?? '', extra !== undefined) }));
  return undefined;
}

function adviseOnMapping(key: string, hasMoreKeys: boolean): string | undefined {
  if (writtenWordsOf(key).length > 2) return 'an assertion that holds ": " needs quotes around it';
  if (hasMoreKeys) return 'indent the value further';
  return key.includes('.') ? 'no colon follows the path, as in "result.statuscode ShouldEqual 200"' : undefined;
}

/** `path Operator: value`. */
function compileStructured({ key, value }: Entry, compiler: AssertionCompiler): Assertion | undefined {
  const simple = compileSimple(key, compiler);
  const argument = compileData(value, compiler);
  if (!simple) return undefined;
  const resultVariables = resultVariablesIn(key.text + value.source.text.slice(value.start, value.end));
  return {
    ...simple,
    written: { ...simple.written, resultVariables },
    check: (context) => ({ ...simple.check(context), value: argument(context) }),
  };
}

function bareVariablesIn(text: string): string[] {
  return [...text.matchAll(/\s\{\{ *\.([\w.-]+) *\}\}(?=\s|$)/g)].map(([, path = '']) => path);
}

function resultVariablesIn(text: string): string[] {
  const templates = text.match(/\{\{.*?\}\}/g) ?? [];
  return templates.flatMap((template) => template.match(/(?<=[\s({]\.)result\.[\w.-]+/g) ?? []);
}

type Checker = Pick<AssertionCompiler, 'report' | 'toolbox' | 'userAssertions' | 'onUserAssertion'>;

/** Gives `undefined` after reporting a mistake. */
export function parseCheck(text: string, span: Span, checker: Checker): Check | undefined {
  const words = wordsOf(text);
  const [pathText, written] = words;
  if (pathText === undefined || written === undefined) {
    checker.report(mistake(`an assertion needs a path and an operator, and this reads "${text}"`, span));
    return undefined;
  }
  const path = parsePath(pathText, span, checker.report);
  const name = path && resolveOperator(written, span, checker);
  if (!path || name === undefined) return undefined;
  const operator = checker.userAssertions.has(name) ? undefined : checker.toolbox.operators.get(name);
  return { text, path, name, operator, args: words.slice(2), isRequired: name !== written };
}

/** Most assertions, and nearly all paths, come many times in a run. They share what is read from them. */
const wordsOf = remembering((text): readonly string[] => splitAssertion(text));
const queryOf = remembering(
  (text): PathQuery => ({
    text,
    jsonPath: isJsonPath(text) ? compileJsonPath(text) : undefined,
    isXPath: isXPath(text),
  }),
);

export function parsePath(text: string, span: Span, report: DiagnosticSink): PathQuery | undefined {
  try {
    return queryOf(text);
  } catch (error) {
    report(mistake(messageOf(error), span));
    return undefined;
  }
}

function writtenWordsOf(text: string): string[] {
  return splitAssertion(text.replace(/\{\{.*?\}\}/g, '{}'));
}

function resolveOperator(written: string, span: Span, checker: Checker): string | undefined {
  const name = written.startsWith('Must') ? written.replace('Must', 'Should') : written;
  if (checker.userAssertions.has(name)) {
    checker.onUserAssertion?.(name, span);
    return name;
  }
  if (checker.toolbox.operators.has(name)) return name;
  const names = [...checker.toolbox.operators.keys(), ...checker.userAssertions];
  const known = name === written ? names : names.map((should) => should.replace('Should', 'Must'));
  const forSign = OPERATORS_FOR_SIGNS.get(written);
  const help = forSign ? `did you mean "${forSign}"?` : didYouMean(written, known);
  checker.report(mistake(`unknown operator "${written}"`, narrowSpan(span, written), { help }));
  return undefined;
}
