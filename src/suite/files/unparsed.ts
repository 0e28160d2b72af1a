import type { DiagnosticSink } from '../../diagnostics/diagnostic.ts';
import type { SourceFile, UnparsedFile } from '../../diagnostics/source.ts';

const SECRETS_LIST = /\bsecrets["']?\s*:\s*(\[[^\]]*|(?:-.*\s*)+|.*)/gi;

/** Marks what is reported about a file of values that could not be read, since its line may hold a secret. */
export function aboutUnparsedData(report: DiagnosticSink): DiagnosticSink {
  return marking(report, () => ({ isData: true, secrets: [] }));
}

/** The same for a suite or a `.venomrc`, which may itself name the secrets. */
export function aboutUnparsedSource({ text }: SourceFile, report: DiagnosticSink): DiagnosticSink {
  return marking(report, () => {
    const secrets = [...text.matchAll(SECRETS_LIST)].flatMap(([, list = '']) => list.match(/\w[\w.-]*/g) ?? []);
    return { isData: false, secrets };
  });
}

function marking(report: DiagnosticSink, describe: () => UnparsedFile): DiagnosticSink {
  return (diagnostic) => {
    const { location } = diagnostic;
    report(location ? { ...diagnostic, location: { ...location, unparsed: describe() } } : diagnostic);
  };
}
