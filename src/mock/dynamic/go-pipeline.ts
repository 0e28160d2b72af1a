import { Scanner } from '../../support/scanner.ts';
import { didYouMean } from '../../support/suggest.ts';
import type { Value } from '../../values/value.ts';
import { GO_FUNCTIONS } from './go-functions.ts';

/** What a chain of fields starts from. The variable `.` is the dot. */
type Head =
  | { readonly kind: 'literal'; readonly value: Value }
  | { readonly kind: 'variable' | 'function'; readonly name: string }
  | { readonly kind: 'group'; readonly commands: Pipeline };

export type Operand = Head & { readonly fields: readonly string[] };
export type Command = readonly [Operand, ...Operand[]];
export type Pipeline = readonly Command[];

const KEYWORDS = new Map<string, Value>([
  ['true', true],
  ['false', false],
  ['nil', null],
]);
const FIELDS = /(?:\.[\p{L}_][\p{L}\d_-]*)*/uy;

export function parsePipeline(text: string): Pipeline {
  const scanner = new Scanner(text);
  const pipeline = readPipeline(scanner);
  scanner.expect(/$/y, 'the end');
  return pipeline;
}

/** Every operand of a pipeline, with those in parentheses. */
export function operandsOf(pipeline: Pipeline): Operand[] {
  return pipeline.flat().flatMap((operand) => (operand.kind === 'group' ? operandsOf(operand.commands) : [operand]));
}

function readPipeline(scanner: Scanner): Pipeline {
  const commands = [readCommand(scanner)];
  while (scanner.take(/\|/y)) commands.push(readCommand(scanner));
  return commands;
}

function readCommand(scanner: Scanner): Command {
  const command: [Operand, ...Operand[]] = [readOperand(scanner)];
  while (!scanner.take(/\s*(?=[|)]|$)/y)) command.push(readOperand(scanner));
  return command;
}

function readOperand(scanner: Scanner): Operand {
  scanner.take(/\s*/y);
  const head = readHead(scanner);
  return { ...head, fields: scanner.take(FIELDS)?.[0].split('.').slice(1) ?? [] };
}

function readHead(scanner: Scanner): Head {
  if (scanner.take(/\(/y)) {
    const commands = readPipeline(scanner);
    scanner.expect(/\)/y, ')');
    return { kind: 'group', commands };
  }
  const number = scanner.take(/[+-]?(?:\d+(?:\.\d+)?|\.\d+)/y)?.[0];
  if (number !== undefined) return { kind: 'literal', value: Number(number) };
  if (scanner.take(/(?=\.[\p{L}_])|\./uy)) return { kind: 'variable', name: '.' };
  const variable = scanner.take(/\$\w*/y)?.[0];
  if (variable !== undefined) return { kind: 'variable', name: variable };
  const raw = scanner.take(/`([^`]*)`/y)?.[1];
  if (raw !== undefined) return { kind: 'literal', value: raw };
  const quoted = scanner.take(/"(?:[^"\\]|\\["\\bfnrt]|\\u[\da-fA-F]{4})*"/y)?.[0];
  if (quoted !== undefined) return { kind: 'literal', value: JSON.parse(quoted.replaceAll('\t', '\\t')) as string };
  return keywordOrFunction(scanner.expect(/[A-Za-z_]\w*/y, 'a value')[0]);
}

function keywordOrFunction(name: string): Head {
  if (KEYWORDS.has(name)) return { kind: 'literal', value: KEYWORDS.get(name) ?? null };
  if (GO_FUNCTIONS.has(name)) return { kind: 'function', name };
  const advice = didYouMean(name, GO_FUNCTIONS.keys());
  throw new Error(`unknown function "${name}"${advice ? `; ${advice}` : ''}`);
}
