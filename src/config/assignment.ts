import { type DiagnosticSink, mistake } from '../diagnostics/diagnostic.ts';
import { SourceFile } from '../diagnostics/source.ts';
import type { Entry, MappingNode, Node, ScalarNode } from '../suite/node.ts';
import { parseYaml } from '../values/yaml/parse.ts';
import { resolveAsWritten } from '../values/yaml/scalar.ts';
import type { Given } from './settings.ts';

const LOOKS_LIKE_YAML = /^(?:\[.*\]|\{(?!\{).*\}|".*"|'.*')$/s;

/** Turns `name=value` texts into a mapping of variables, in which a later one beats an earlier. */
export function readAssignments(assignments: readonly Given[], report: DiagnosticSink): MappingNode {
  const entries = assignments.flatMap((given) => readAssignment(given, report) ?? []);
  return { kind: 'mapping', entries, ...new SourceFile('', '').spanOf(0, 0) };
}

function readAssignment({ text, span }: Given, report: DiagnosticSink): Entry | undefined {
  const equals = text.indexOf('=');
  if (equals < 1) {
    report(mistake(`a variable is given as name=value, not as "${text}"`, span));
    return undefined;
  }
  const name = text.slice(0, equals);
  const source = new SourceFile(`(variable ${name})`, text.slice(equals + 1));
  return { key: { ...plainScalar(source), value: name, text: name }, value: readValue(source) };
}

/**
 * Lists, mappings and quoted texts are read as YAML, as in Venom. Anything else is taken whole,
 * so that a `#`, a `: ` or a line break in a password or a token cannot cut it.
 */
function readValue(source: SourceFile): Node {
  const root = LOOKS_LIKE_YAML.test(source.text) ? parseYaml(source.text, source).root : undefined;
  return root?.end === source.text.length ? root : plainScalar(source);
}

function plainScalar(source: SourceFile): ScalarNode {
  const { text } = source;
  return {
    kind: 'scalar',
    value: text && resolveAsWritten(text),
    text,
    style: 'plain',
    ...source.spanOf(0, text.length),
  };
}
