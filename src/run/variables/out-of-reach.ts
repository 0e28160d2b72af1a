import type { CaseOutline } from '../../suite/model.ts';
import type { Selected } from '../../suite/select/select.ts';
import type { Usage } from '../../suite/usage.ts';
import { slugOf } from '../../values/slug.ts';

/** Why a path that starts with the name of another case cannot be read, if that is for the way the suite is run. */
export function whyOutOfReach(path: string, { suite, cases }: Selected, { captures }: Usage): string | undefined {
  if (cases.length === suite.cases.length && !suite.isParallel) return undefined;
  const [caseName, ...rest] = path.split(/[.[]/);
  const isCapture = rest.some((name, index) => name === 'result' || captures.has(rest.slice(0, index + 1).join('.')));
  if (!isCapture) return undefined;

  const isNamed = ({ writtenName }: CaseOutline) => slugOf(writtenName) === caseName;
  const source = suite.cases.find(isNamed);
  if (!source) return undefined;
  if (suite.isParallel) return "the cases of a parallel suite do not see each other's captures";
  if (cases.some(isNamed)) return undefined;
  const { line } = source.node.source.lineAt(source.node.start);
  return `it comes from the case "${source.writtenName}" (${suite.path}:${line}), which was not selected`;
}
