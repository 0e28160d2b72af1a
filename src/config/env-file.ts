import type { Environment } from '../contract/host.ts';
import { type DiagnosticSink, warning } from '../diagnostics/diagnostic.ts';
import { readSource } from '../suite/files/read.ts';
import { lazyPackage } from '../support/lazy.ts';

const dotenv = lazyPackage<typeof import('dotenv')>('dotenv');

const BLANK_OR_ASSIGNMENT = /^\s*(?:$|#|(?:export\s+)?[\w.-]+(?:\s*=|:\s))/;
const CUT_AT_HASH = /^[^=#]+=\s*[^\s"'`#]+#/;

/** A later file beats an earlier one, and the real environment beats them all, as with Node's own flag. */
export function withEnvFiles(
  env: Environment,
  paths: readonly string[],
  cwd: string,
  report: DiagnosticSink,
): Environment {
  return Object.assign({}, ...paths.map((path) => readEnvFile(path, cwd, report)), env);
}

function readEnvFile(path: string, cwd: string, report: DiagnosticSink): Environment {
  const source = readSource(path, cwd, report);
  if (!source) return {};
  const values = dotenv().parse(source.text);

  // dotenv drops what it cannot read in silence. The lines are not shown, since they are likely to hold secrets.
  const inValues = Object.values(values)
    .filter((value) => value.includes('\n'))
    .join('\n');
  for (const [index, line] of source.text.split('\n').entries()) {
    const warn = (message: string) => report(warning(`${path}:${index + 1}: ${message}`));
    if (inValues.includes(line.trim().replace(/["'`]$/, ''))) continue;
    if (!BLANK_OR_ASSIGNMENT.test(line)) warn('this line is not NAME=value, and is ignored');
    else if (CUT_AT_HASH.test(line)) warn('a # starts a comment here; put the value in quotes to keep it');
  }
  return values;
}
