import { resolve } from 'node:path';
import { type DiagnosticSink, mistake, note, warning } from '../../diagnostics/diagnostic.ts';
import { statOf } from '../../files/glob.ts';
import { messageOf } from '../../support/errors.ts';
import { didYouMean } from '../../support/suggest.ts';
import { compileRegex } from '../../values/regex.ts';
import { slugOf } from '../../values/slug.ts';
import { countOf } from '../../values/text.ts';
import type { CaseOutline, Suite } from '../model.ts';

export interface Criteria {
  /** As given, with any `:LINE`. */
  readonly paths: readonly string[];
  readonly cwd: string;
  readonly tags: readonly string[];
  readonly skipTags: readonly string[];
  readonly grep: string;
  /** One more criterion, such as having failed in the previous run. */
  readonly filter?: Filter;
  /** The variable which shows that this is a CI system, where `only` is refused. */
  readonly ciVariable?: string;
}

/** A suite, with those of its cases that are to run. */
export interface Selected {
  readonly suite: Suite;
  readonly cases: readonly CaseOutline[];
  /** Its place among all that were selected, from 1, which a shard needs to find its way back. */
  readonly position: number;
}

type Filter = (testCase: CaseOutline, suite: Suite) => boolean;

/** `orders.yml:18` is a file and a line, unless a file has that very name. */
export function splitLine(path: string, cwd: string): { path: string; line?: number } {
  const [, file, line] = /^(.+\.ya?ml):(\d+)(?::\d+)?$/i.exec(path) ?? [];
  return file === undefined || statOf(resolve(cwd, path)) ? { path } : { path: file, line: Number(line) };
}

/** A case runs if it meets every criterion. A suite that is left without a case is dropped. */
export function selectCases(suites: readonly Suite[], criteria: Criteria, report: DiagnosticSink): Selected[] {
  const filters = [byLine(suites, criteria, report), byTag(suites, criteria, report), byName(criteria, report)];
  if (criteria.filter) filters.push(criteria.filter);
  const matching = suites.map((suite) => ({
    suite,
    cases: suite.cases.filter((testCase) => filters.every((accepts) => accepts(testCase, suite))),
  }));

  if (criteria.ciVariable) refuseOnly(suites, criteria.ciVariable, report);
  else
    noteOnly(
      matching.flatMap(({ cases }) => cases),
      report,
    );
  const hasOnly = matching.some(({ cases }) => cases.some(({ only }) => only));
  const selected = matching
    .map(({ suite, cases }) => ({ suite, cases: hasOnly ? cases.filter(({ only }) => only) : cases }))
    .filter(({ suite, cases }) => cases.length > 0 || suite.cases.length === 0);
  if (selected.every(({ cases }) => cases.length === 0)) report(mistake('no case is selected'));
  return selected.map((one, index) => ({ ...one, position: index + 1 }));
}

function refuseOnly(suites: readonly Suite[], ciVariable: string, report: DiagnosticSink): void {
  for (const { only } of suites.flatMap(({ cases }) => cases)) {
    if (only) report(mistake(`"only" would leave other cases out, and is refused when ${ciVariable} is set`, only));
  }
}

function noteOnly(cases: readonly CaseOutline[], report: DiagnosticSink): void {
  const marks = cases.flatMap(({ only }) => only ?? []);
  const leftOut = cases.length - marks.length;
  if (marks.length > 0 && leftOut > 0) report(note(`"only" leaves out ${countOf(leftOut, 'other case')}`, marks[0]));
}

function byLine(suites: readonly Suite[], { paths, cwd }: Criteria, report: DiagnosticSink): Filter {
  const given = paths.map((path) => splitLine(path, cwd));
  const chosen = new Map<Suite, CaseOutline[]>();
  for (const { path, line } of given) {
    if (line === undefined) continue;
    const suite = suites.find((candidate) => resolve(cwd, candidate.path) === resolve(cwd, path));
    const testCase = suite?.cases.find((candidate) => holdsLine(candidate, line));
    if (!suite || !testCase) report(mistake(`there is no case at line ${line} of ${path}`));
    const isAlsoWhole = given.some(
      (other) => resolve(cwd, other.path) === resolve(cwd, path) && other.line === undefined,
    );
    if (suite && testCase && !isAlsoWhole) chosen.set(suite, [...(chosen.get(suite) ?? []), testCase]);
  }
  return (testCase, suite) => chosen.get(suite)?.includes(testCase) ?? true;
}

function holdsLine({ node: { source, start, end } }: CaseOutline, line: number): boolean {
  const last = start + source.text.slice(start, end).trimEnd().length - 1;
  return source.lineAt(start).line <= line && line <= source.lineAt(last).line;
}

function byTag(suites: readonly Suite[], { tags, skipTags }: Criteria, report: DiagnosticSink): Filter {
  const known = new Set(suites.flatMap(({ cases }) => cases.flatMap((testCase) => testCase.tags)));
  for (const tag of [...tags, ...skipTags].filter((name) => !known.has(name))) {
    // A tag to skip may well be in no suite yet, so only a likely slip is worth a word.
    const help = didYouMean(tag, known);
    if (help || tags.includes(tag)) report(warning(`no case has the tag "${tag}"`, undefined, { help }));
  }
  const hasAny = (testCase: CaseOutline, names: readonly string[]) =>
    names.some((name) => testCase.tags.includes(name));
  return (testCase) => (tags.length === 0 || hasAny(testCase, tags)) && !hasAny(testCase, skipTags);
}

function byName({ grep }: Criteria, report: DiagnosticSink): Filter {
  if (grep === '') return () => true;
  try {
    const regex = compileRegex(grep);
    return ({ writtenName: name }, suite) => [name, slugOf(name), `${suite.writtenName} ${name}`].some(regex.test);
  } catch (error) {
    report(mistake(`--grep: ${messageOf(error)}`));
    return () => true;
  }
}
