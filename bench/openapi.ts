import { krait } from './programs.ts';
import { row, show } from './table.ts';
import type { Track } from './timing.ts';

const DOCUMENT_BYTES = 10_000_000;
const FIELDS = 24;
const ROUNDS = 7;

const schemaNamed = (name: string) => ({ $ref: `#/components/schemas/${name}` });

function pathAnswering(operationId: string, schema: string) {
  const parameters = [{ name: 'id', in: 'path', required: true, schema: { type: 'integer', format: 'int64' } }];
  const content = { 'application/json': { schema: schemaNamed(schema) } };
  return { get: { operationId, parameters, responses: { 200: { description: 'Found', content } } } };
}

/** Each links to the next, and the last to the first, so that the one step can reach every schema. */
function thing(next: string) {
  const fields = Array.from({ length: FIELDS }, (_, index) => [
    `field${index}`,
    { type: 'string', maxLength: 100, description: `What the thing holds in its field number ${index}.` },
  ]);
  return { type: 'object', properties: { ...Object.fromEntries(fields), next: schemaNamed(next) } };
}

function largeDocument(): string {
  const paths: Record<string, unknown> = { '/users/{id}': pathAnswering('getUser', 'User') };
  const properties = { id: { type: 'integer' }, name: { type: 'string' }, next: schemaNamed('Thing0') };
  const schemas: Record<string, unknown> = { User: { type: 'object', required: ['id', 'name'], properties } };
  const count = Math.ceil(DOCUMENT_BYTES / JSON.stringify([thing('Thing0'), pathAnswering('get0', 'Thing0')]).length);
  for (let index = 0; index < count; index++) {
    paths[`/things${index}/{id}`] = pathAnswering(`get${index}`, `Thing${index}`);
    schemas[`Thing${index}`] = thing(`Thing${(index + 1) % count}`);
  }
  return JSON.stringify({ openapi: '3.0.3', info: { title: 'Large', version: '1' }, paths, components: { schemas } });
}

/** Prints a row for one http step that is held to a 10 MB document. */
export async function largeContract({ base, race, write }: Track): Promise<void> {
  const document = largeDocument();
  const step = { type: 'http', base_url: base, openapi: 'large.json', operation: 'getUser' };
  write('large.json', document);
  write('contract.yml', JSON.stringify({ testcases: [{ name: 'c', steps: [step] }] }));
  const { held } = await race({ held: { command: krait('run', 'contract.yml'), requests: 1 } }, ROUNDS);
  row(`One step against an OpenAPI document of ${(document.length / 1e6).toFixed(1)} MB`, show(held));
}
