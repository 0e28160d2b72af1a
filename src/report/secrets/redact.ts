import type { CaseRecord, Reporter } from '../../contract/reporter.ts';
import type { Hider } from './hider.ts';
import { redactCase, redactDiagnostic, redactHeader, redactSuite } from './records.ts';
import type { Secrets } from './secrets.ts';

export { redactDiagnostic };

/**
 * Joins reporters into one. Secrets are hidden from all, and undeclared credentials from those that do not keep them.
 * A case is passed on when it has ended, so that a secret it captures late is hidden in its earlier steps too.
 */
export function redactingReporter(reporters: readonly Reporter[], secrets: Secrets): Reporter {
  /** Gives each reporter its view of an item. A view is made once, and only if it is asked for. */
  const viewsOf = <Item>(item: Item, redact: (item: Item, hider: Hider) => Item) => {
    let keeping: Item | undefined;
    let hiding: Item | undefined;
    return ({ keepsCredentials }: Reporter): Item => {
      if (keepsCredentials) keeping ??= secrets.isEmpty ? item : redact(item, secrets);
      else hiding ??= redact(item, secrets.withUndeclared);
      return (keepsCredentials ? keeping : hiding) as Item;
    };
  };
  const readsCasesTwice = reporters.some((one) => one.wantsDetail && !one.isCaseByCase && !one.keepsCredentials);
  const redactOneCase = readsCasesTwice ? reusingViews(secrets) : redactCase;
  return {
    wantsDetail: reporters.some((reporter) => reporter.wantsDetail),
    onWarning(warning) {
      const warningFor = viewsOf(warning, redactDiagnostic);
      for (const reporter of reporters) reporter.onWarning?.(warningFor(reporter));
    },
    onSuiteStart(suite) {
      const suiteFor = viewsOf(suite, redactHeader);
      for (const reporter of reporters) reporter.onSuiteStart?.(suiteFor(reporter));
    },
    onCaseEnd(testCase, suite) {
      const caseFor = viewsOf(testCase, redactOneCase);
      const suiteFor = viewsOf(suite, redactHeader);
      for (const reporter of reporters) reporter.onCaseEnd?.(caseFor(reporter), suiteFor(reporter));
    },
    onSuiteEnd(suite) {
      const suiteFor = viewsOf(suite, (_, hider) => redactSuite(suite, hider, redactOneCase));
      for (const reporter of reporters) reporter.onSuiteEnd?.(suiteFor(reporter));
    },
    onSlowCase(slow) {
      const slowFor = viewsOf(slow, (_, { hideInText }) => ({ ...slow, title: hideInText(slow.title) }));
      for (const reporter of reporters) reporter.onSlowCase?.(slowFor(reporter));
    },
    onProgress(progress) {
      for (const reporter of reporters) reporter.onProgress?.(progress);
    },
    async onRunEnd(run) {
      for (const reporter of reporters) await reporter.onRunEnd?.(run);
    },
  };
}

/** A case is passed on again when its suite ends. Unless a secret has become known since, the first view will do. */
function reusingViews(secrets: Secrets): typeof redactCase {
  const views = new WeakMap<CaseRecord, { view: CaseRecord; size: number }>();
  return (testCase, hider) => {
    if (hider !== secrets.withUndeclared) return redactCase(testCase, hider);
    const earlier = views.get(testCase);
    if (earlier?.size === secrets.size) return earlier.view;
    const view = redactCase(testCase, hider);
    views.set(testCase, { view, size: secrets.size });
    return view;
  };
}
