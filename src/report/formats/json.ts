import type { JsonReport } from '../../contract/json-report.ts';
import type { ReportFormat } from '../../contract/report-format.ts';
import { type Content, inBatches, type Write } from '../../files/write.ts';
import { writeJson } from '../../values/json/format.ts';
import type { Value } from '../../values/value.ts';

const INDENT = '  ';
const FIELD_MARGIN = `\n${INDENT}`;
const SUITE_MARGIN = FIELD_MARGIN + INDENT;

export const jsonInParts: NonNullable<ReportFormat['inParts']> = {
  suite: (suite) => (write) => writeJson(suite, write, INDENT, SUITE_MARGIN),
  join: (report, suites) => (write) => {
    for (const [index, [key, value]] of Object.entries(report).entries()) {
      write(`${index === 0 ? '{' : ','}${FIELD_MARGIN}"${key}": `);
      if (key === 'test_suites') writeSuites(suites, write);
      else writeJson(value, write, INDENT, FIELD_MARGIN);
    }
    write('\n}\n');
  },
};

export function formatJsonReport(report: JsonReport<Value>): Content {
  return jsonInParts.join(report, report.test_suites.map(jsonInParts.suite));
}

function writeSuites(suites: readonly Content[], write: Write): void {
  write('[');
  for (const [index, suite] of suites.entries()) {
    write(index === 0 ? SUITE_MARGIN : `,${SUITE_MARGIN}`);
    inBatches(suite, write);
  }
  write(suites.length === 0 ? ']' : `${FIELD_MARGIN}]`);
}
