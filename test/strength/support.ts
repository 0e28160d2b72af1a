import { Project } from '../support/krait.ts';

/** An app that answers with the text in the query's `body`, as JSON unless `type` says otherwise. */
const APP = `export default (request, response) => {
  const query = new URL(request.url, 'http://app').searchParams;
  const type = query.get('type') ?? 'application/json';
  response.writeHead(200, { 'Content-Type': type }).end(query.get('body'), /utf-16/.test(type) ? 'utf16le' : 'utf8');
};\n`;

/** An http step that gets this body. */
export function getting(body: unknown, assertions: unknown[], keys: object = {}, type?: string) {
  const query_parameters = { body: typeof body === 'string' ? body : JSON.stringify(body), ...(type && { type }) };
  return { type: 'http', app: 'app.mjs', url: '/', query_parameters, assertions, ...keys };
}

/** A project whose suite has a case for each step, or list of steps. */
export function projectOf(steps: Record<string, object>, suiteKeys: object = {}, files = {}): Project {
  const cases = Object.entries(steps).map(([name, step]) => `\n- ${JSON.stringify({ name, steps: [step].flat() })}`);
  const head = Object.entries(suiteKeys).map(([key, value]) => `${key}: ${JSON.stringify(value)}\n`);
  return new Project({ 's.yml': `${head.join('')}testcases:${cases.join('')}\n`, 'app.mjs': APP, ...files });
}

/** Runs a project, and gives the `strength` of the last step of each case. */
export async function measure(project: Project, ...flags: string[]) {
  const { stdout } = await project.passes(['s.yml', '--strength', '--report=json:r.json', ...flags]);
  const report = JSON.parse(project.read('r.json'));
  const { testcases } = report.test_suites[0];
  const of = Object.fromEntries(testcases.map(({ title, results }) => [title, results.at(-1).strength]));
  return { of, report, stdout };
}
