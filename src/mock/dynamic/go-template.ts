import { canonicalName } from '../../net/header-name.ts';
import { messageOf } from '../../support/errors.ts';
import { toGoText, toText } from '../../values/text.ts';
import { entriesOf, getKey, isMapping, type Mapping, mappingOf, setKey, type Value } from '../../values/value.ts';
import type { MockContext } from '../format/context.ts';
import type { ReceivedRequest } from '../http/received-request.ts';
import { GO_FUNCTIONS, isTrue } from './go-functions.ts';
import { type Command, type Operand, operandsOf, type Pipeline } from './go-pipeline.ts';
import { type Action, actionsOf, type Part, parseGoTemplate } from './go-syntax.ts';

/** The variables of each open block, innermost first. */
type Scopes = readonly [Map<string, Value>, ...Map<string, Value>[]];

/** A template runs on the server's own thread, so its loops must end. */
const MAX_ITERATIONS = 200_000;

export function compileGoTemplate(script: string, context: MockContext): (request: ReceivedRequest) => string {
  const parts = parseGoTemplate(script);
  const variables = variablesNamedIn(parts, context);
  return (request) => {
    const root = { ...variables, Request: requestFor(request) };
    return new Rendering().render(parts, [new Map(Object.entries({ $: root, '.': root }))]);
  };
}

/** The suite's variables go in as data, with the values they have when the mock is added. */
function variablesNamedIn(parts: readonly Part[], { variable }: MockContext): Mapping {
  const variables: Mapping = {};
  for (const { fields } of actionsOf(parts).flatMap(({ pipeline }) => operandsOf(pipeline))) {
    const value = fields.length === 0 || fields[0] === 'Request' ? undefined : variable?.(fields.join('.'));
    if (value !== undefined) setKey(variables, fields.join('.'), value);
  }
  return variables;
}

/** The request with the field names of Smocker's Go struct: `body_string` is `BodyString`. */
function requestFor(request: ReceivedRequest): Mapping {
  const fields = entriesOf({ query_params: {}, ...request.toData() });
  return mappingOf(fields.map(([key, value]) => [canonicalName(key.replace('_', '-')).replace('-', ''), value]));
}

class Rendering {
  #iterations = 0;

  render(parts: readonly Part[], scopes: Scopes): string {
    return parts.map((part) => (typeof part === 'string' ? part : this.#renderAction(part, scopes))).join('');
  }

  #renderAction(action: Action, outer: Scopes): string {
    const value = evaluate(action.pipeline, outer);
    if (action.kind === 'range') return this.#renderRange(action, value, outer);
    const scopes: Scopes = action.kind === 'print' ? outer : [new Map(), ...outer];
    for (const name of action.names) (action.declares ? scopes[0] : scopeOf(name, scopes)).set(name, value);
    if (action.kind === 'print') return action.names.length > 0 ? '' : print(value);
    if (!isTrue(value)) return this.render(action.otherwise, scopes);
    if (action.kind === 'with') scopes[0].set('.', value);
    return this.render(action.body, scopes);
  }

  #renderRange({ names, body, otherwise }: Action, collection: Value, scopes: Scopes): string {
    const entries = entriesToLoopOver(collection);
    this.#iterations += entries.length;
    if (this.#iterations > MAX_ITERATIONS) throw new Error(`the template loops more than ${MAX_ITERATIONS} times`);
    if (entries.length === 0) return this.render(otherwise, scopes);
    const iterations = entries.map(([key, item]) => {
      const own = new Map(names.map((name, at) => [name, at === names.length - 1 ? item : key]));
      return this.render(body, [own.set('.', item), ...scopes]);
    });
    return iterations.join('');
  }
}

function entriesToLoopOver(collection: Value): [Value, Value][] {
  if (Array.isArray(collection)) return [...collection.entries()];
  if (isMapping(collection)) return entriesOf(collection).sort(([a], [b]) => (a < b ? -1 : 1));
  if (collection === null) return [];
  throw new Error(`range cannot loop over "${toText(collection)}"`);
}

function print(value: Value): string {
  return value === null ? '<no value>' : toGoText(value);
}

function scopeOf(name: string, scopes: Scopes): Map<string, Value> {
  const scope = scopes.find((candidate) => candidate.has(name));
  if (!scope) throw new Error(`undefined variable ${name}`);
  return scope;
}

/** The value of each command is the last argument of the next. */
function evaluate(pipeline: Pipeline, scopes: Scopes): Value {
  let piped: Value[] = [];
  for (const command of pipeline) piped = [run(command, piped, scopes)];
  return piped[0] ?? null;
}

function run([head, ...operands]: Command, piped: Value[], scopes: Scopes): Value {
  const argument = (operand: Operand) => run([operand], [], scopes);
  const logic = head.kind === 'function' && ['and', 'or'].includes(head.name) ? head.name : undefined;
  const args: Value[] = [];
  for (const operand of operands) {
    const value = argument(operand);
    // `and` and `or` stop at the argument that decides, so that it can guard those after it.
    if (logic && isTrue(value) === (logic === 'or')) return value;
    args.push(value);
  }
  args.push(...piped);
  if (head.kind === 'function') return followFields(call(head.name, args), head.fields, []);
  if (head.kind === 'literal') return head.value;
  const start = head.kind === 'group' ? evaluate(head.commands, scopes) : scopeOf(head.name, scopes).get(head.name);
  return followFields(start ?? null, head.fields, args);
}

function call(name: string, args: Value[]): Value {
  const goFunction = GO_FUNCTIONS.get(name) as (...values: Value[]) => Value;
  try {
    if (args.length < goFunction.length) throw new Error(`takes ${goFunction.length} arguments, got ${args.length}`);
    return goFunction(...args);
  } catch (error) {
    throw new Error(`${name}: ${messageOf(error)}`);
  }
}

function followFields(value: Value, fields: readonly string[], args: Value[]): Value {
  const [field, ...rest] = fields;
  if (field === undefined || value === null) return value;
  if (!isMapping(value)) throw new Error(`there is no field ${field} in "${toText(value)}"`);
  if (rest.length === 0 && args.length > 0) return callMethod(value, field, toText(args[0]));
  // A variable of the suite is kept under its whole path.
  return getKey(value, fields.join('.')) ?? followFields(getKey(value, field) ?? null, rest, args);
}

/** The methods that Go's headers and query parameters have. */
function callMethod(lists: Mapping, method: string, name: string): Value {
  const values = [getKey(lists, name) ?? getKey(lists, canonicalName(name)) ?? []].flat();
  if (method === 'Get') return values[0] ?? '';
  if (method === 'Values') return values;
  if (method === 'Has') return values.length > 0;
  throw new Error(`${method} takes no arguments`);
}
