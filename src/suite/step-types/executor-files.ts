import { join, resolve } from 'node:path';
import { type Diagnostic, type DiagnosticSink, isRemark, mistake, warning } from '../../diagnostics/diagnostic.ts';
import type { SourceFile, Span } from '../../diagnostics/source.ts';
import { Fields } from '../fields.ts';
import { listYamlFilesBeneath } from '../files/discover.ts';
import { parseSource, readSource } from '../files/read.ts';
import type { MappingNode } from '../node.ts';

/** A user executor that has been found and parsed. It is compiled only when a step names it. */
export interface ExecutorFile {
  readonly name: string;
  readonly span: Span;
  /** Missing when the file is not valid YAML. */
  readonly node?: MappingNode;
  /** The mistakes and warnings from reading the file. */
  readonly diagnostics: readonly Diagnostic[];
}

/** The user executors in a folder and beneath it. */
export function readLibFolder(folder: string, cwd: string, report: DiagnosticSink): ExecutorFile[] {
  return listYamlFilesBeneath(resolve(cwd, folder)).flatMap((name) => {
    const diagnostics: Diagnostic[] = [];
    const collect: DiagnosticSink = (diagnostic) => diagnostics.push(diagnostic);
    const source = readSource(join(folder, name), cwd, collect);
    const file = source && readExecutorFile(source, collect, report);
    if (file?.node) return [{ ...file, diagnostics }];

    // A broken file that no suite uses must not stop the run, but nor should it go unnoticed.
    for (const diagnostic of diagnostics)
      report(isRemark(diagnostic) ? diagnostic : { ...diagnostic, kind: 'warning' });
    return file ? [{ ...file, diagnostics }] : [];
  });
}

/** The name in an `executor:` line, for a file that cannot be parsed. */
function findExecutorLine(source: SourceFile): Pick<ExecutorFile, 'name' | 'span'> | undefined {
  const match = /^executor *: *["']?([^\s"']+)/m.exec(source.text);
  return match?.[1] ? { name: match[1], span: source.spanOf(match.index, match.index + match[0].length) } : undefined;
}

function readExecutorFile(
  source: SourceFile,
  collect: DiagnosticSink,
  report: DiagnosticSink,
): Omit<ExecutorFile, 'diagnostics'> | undefined {
  const node = parseSource(source, collect);
  if (!node) return findExecutorLine(source);
  const fields = node.kind === 'mapping' ? new Fields(node) : undefined;
  const name = fields?.take('executor');
  if (fields && name?.kind === 'scalar') return { name: name.text, span: name, node: fields.node };

  if (fields?.take('steps')) report(mistake('a user executor needs a name under "executor"', node));
  else report(warning(`${source.path} is in a lib folder but has no "executor"; it is ignored`, node));
  return undefined;
}
