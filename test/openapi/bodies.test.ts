import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertHolds, assertLacks } from '../support/krait.ts';
import { answering, expectCases, projectWith } from './support.ts';

const typed = (url: string, type: string, body: string) => ({
  url,
  ...answering({ body, headers: { 'Content-Type': type } }),
});

const BODIES = `
  openapi: 3.2.0
  x-item: &item {type: object, required: [id], properties: {id: {type: integer}}}
  components: {mediaTypes: {Items: {itemSchema: *item}}}
  paths:
    /one:
      get:
        responses:
          "200":
            content:
              application/x-www-form-urlencoded: {schema: *item}
              application/yaml: {schema: *item}
              application/x-ndjson: {schema: *item}
              application/jsonl: {$ref: "#/components/mediaTypes/Items"}
              application/json-seq: {schema: {type: array, maxItems: 1, items: *item}}
              text/csv: {schema: {type: string, pattern: "^id"}}
              application/xml: {schema: *item}
              image/png: {schema: {type: string, format: binary}}
`;

test('forms, YAML and JSON lines are held to their schemas', (t) =>
  expectCases(
    t,
    { 'api.yml': BODIES },
    {
      form: [typed('/one', 'application/x-www-form-urlencoded', 'id=7')],
      badForm: [typed('/one', 'application/x-www-form-urlencoded', 'error=denied'), '$.id is required'],
      yaml: [typed('/one', 'application/yaml', 'id: 7\nnote: "{{x}}"')],
      badYaml: [typed('/one', 'application/yaml', 'id: seven'), '$.id must be of type integer'],
      notYaml: [typed('/one', 'application/yaml', 'a: b: c'), 'the body is not valid YAML'],
      lines: [typed('/one', 'application/x-ndjson', '{"id":1}\r\n{"id":2}\n')],
      badLine: [typed('/one', 'application/x-ndjson', '{"id":1}\n{}\n'), '$[1].id is required'],
      cutLine: [typed('/one', 'application/x-ndjson', '{"id":1}\n{"id'), '$[1] is not valid JSON'],
      badItem: [typed('/one', 'application/jsonl', '{"id":"x"}'), '$[0].id must be of type integer'],
      sequence: [typed('/one', 'application/json-seq', '\x1e{"id":\n1}\n')],
      longSequence: [typed('/one', 'application/json-seq', '\x1e{"id":1}\n\x1e{"id":2}\n'), 'more than 1 items'],
      badText: [typed('/one', 'text/csv', 'name'), 'must match pattern'],
    },
  ));

test('a body that cannot be checked draws a note, and a file does not', async (t) => {
  const steps = { xml: typed('/one', 'application/xml', '<a/>'), file: typed('/one', 'image/png', 'x') };
  const { project } = await projectWith(t, { 'api.yml': BODIES }, steps);
  const { output } = await project.passes(['s.yml', '--strict']);
  assertHolds(output, 'the body was not held to the schema of GET /one, since Krait cannot read application/xml');
  assertLacks(output, 'image/png');
});

test('what OpenAPI 3.2 adds is read, and schemas are found by $id and $anchor', async (t) => {
  const api = `
    openapi: 3.2.0
    x-any: &any {"200": {}}
    paths:
      /search:
        query:
          parameters:
            - name: all
              in: querystring
              content:
                application/x-www-form-urlencoded: {schema: {properties: {size: {type: integer}}}}
          responses: *any
        additionalOperations: {COPY: {operationId: copy, responses: *any}}
      /user: {get: {responses: {"200": {content: {application/json: {schema: {$ref: "https://ids.invalid/user"}}}}}}}
      /pet: {get: {responses: {"200": {content: {application/json: {schema: {$ref: "#pet"}}}}}}}
      /lost: {get: {responses: {"200": {content: {application/json: {schema: {$ref: "#zip"}}}}}}}
      /dynamic: {get: {responses: {"200": {content: {application/json: {schema: {$dynamicRef: "#pet"}}}}}}}
    components:
      schemas:
        User:
          $id: https://ids.invalid/user
          $defs: {age: {type: integer}}
          properties:
            age: {$ref: "#/$defs/age"}
            zip: {$ref: "address#zip"}
            cat: {$ref: "#/components/schemas/Cat"}
            name: {pattern: '^[\\p{L}\\_ ]+$'}
            seen: {format: date-time}
        Address: {$id: "https://ids.invalid/address", $defs: {zip: {$anchor: zip, type: string}}}
        Cat: {required: [lives]}
        Other: {required: [legs]}
        Pet:
          $anchor: pet
          oneOf: [{$ref: "#/components/schemas/Cat"}, {$ref: "#/components/schemas/Other"}]
          discriminator: {propertyName: kind, defaultMapping: Other}
  `;
  const user = (body: object) => ({ url: '/user', ...answering({ body }) });
  const pet = (body: object) => ({ url: '/pet', ...answering({ body }) });
  const { received } = await expectCases(
    t,
    { 'api.yml': api },
    {
      copy: [{ operation: 'copy' }],
      query: [{ method: 'QUERY', url: '/search?size=3' }],
      badQuery: [{ method: 'QUERY', url: '/search?size=x' }, 'size must be of type integer'],
      user: [user({ age: 1, zip: '01', name: 'Zoë_ B', seen: '2024-02-29T10:00:00.5+01:00' })],
      badUser: [user({ age: 'x', zip: 1, cat: {} }), '$.age must be', '$.zip must be', '$.cat.lives is required'],
      badName: [user({ name: 'p{L}' }), '$.name must match'],
      spaceInTime: [user({ seen: '2024-02-29 10:00:00Z' }), 'date-time'],
      shortOffset: [user({ seen: '2024-02-29T10:00:00+0100' }), 'date-time'],
      noSuchDay: [user({ seen: '2023-02-29T10:00:00Z' }), 'date-time'],
      otherPet: [pet({ kind: 'Fish', legs: 0 })],
      badOtherPet: [pet({ lives: 9 }), '$.legs is required'],
      lost: [{ url: '/lost' }, 'no schema has that $anchor'],
      dynamic: [{ url: '/dynamic' }, '$dynamicRef is not supported'],
    },
  );
  assert.equal(received[0].method, 'COPY');
});

test('made-up data follows encodings, optional uploads, Unicode classes and the formats of pydantic', async (t) => {
  const api = `
    openapi: 3.1.0
    paths:
      /upload:
        post:
          requestBody:
            content:
              multipart/form-data:
                schema:
                  properties:
                    photo: {type: string, format: binary}
                    extras: {anyOf: [{type: array, items: {type: string, contentMediaType: text/csv}}, {type: "null"}]}
                    id: {type: string, format: uuid4}
                    host: {type: string, format: ipvanyaddress}
                    name: {type: string, pattern: '^\\p{Lu}[\\p{L}\\_]+$'}
                encoding: {photo: {contentType: "image/*, application/pdf"}}
          responses: {"200": {}}
  `;
  const { received } = await expectCases(t, { 'api.yml': api }, { all: [{ operation: 'POST /upload', fake: 'all' }] });
  const [{ body }] = received;
  assertHolds(
    body,
    'filename="photo.png"\r\nContent-Type: image/png',
    'filename="extras.csv"\r\nContent-Type: text/csv',
  );
  assert.match(body, /\n[\da-f]{8}-[\da-f]{4}-4.*\n192\.0\.2\./s);
});

test('every item of a stream is checked, and an object whatever its contentMediaType', (t) => {
  const api = `
    openapi: 3.1.0
    x-count: &count {schema: {required: [n], properties: {n: {type: integer}}}}
    paths:
      /:
        get:
          responses:
            "200":
              content:
                application/yaml: *count
                application/stream+json: *count
                application/json: {schema: {required: [n], contentMediaType: application/json}}
  `;
  const sent = (type: string, body: string) => ({
    url: '/',
    ...answering({ body, headers: { 'Content-Type': `application/${type}` } }),
  });
  return expectCases(
    t,
    { 'api.yml': api },
    {
      documents: [sent('yaml', '---\nn: 1\n...\n---\nn: 2\n---\n')],
      laterDocument: [sent('yaml', 'n: 1\n---\nn: x\n'), '$[1].n must be of type integer'],
      brokenDocument: [sent('yaml', 'n: 1\n---\nn: [\n'), '$[1] is not valid YAML'],
      stream: [sent('stream+json', '{"n":1}\n{"n":2}\n')],
      laterItem: [sent('stream+json', '{"n":1}\n{}\n'), '$[1].n is required'],
      object: [sent('json', '{}'), '$.n is required'],
    },
  );
});
