import assert from 'node:assert/strict';
import { test } from 'node:test';
import { compileInlineSchema, compileSchemaFile } from '../../src/values/json-schema/compile.ts';
import { Project } from '../support/krait.ts';
import { assertGives } from '../support/table.ts';

const documentIn = (version: string) => `
  openapi: ${version}
  components:
    schemas:
      Word: {type: string}
      Short: {$ref: "#/components/schemas/Word", maxLength: 1}
      Maybe: {nullable: true, allOf: [{$ref: "#/components/schemas/Word"}]}
      Colour: {type: string, enum: [red], nullable: true}
      Size: {type: number, minimum: 1, exclusiveMinimum: true}
      Flags: {properties: {nullable: {type: boolean}, enum: {type: string, nullable: true}}}
`;
const { folder } = new Project({ 'old.yml': documentIn('3.0.3'), 'new.yml': documentIn('3.1.0') });
const fitsInline = (schema, value) => compileInlineSchema(schema, folder).errorsIn(value).length === 0;

test('a schema in an OpenAPI document is read in the dialect of that document', () => {
  assertGives(
    (file, name, value) =>
      compileSchemaFile(`${file}#/components/schemas/${name}`, folder).errorsIn(value).length === 0,
    [
      ['old.yml', 'Short', 'long', true],
      ['old.yml', 'Short', 7, false],
      ['new.yml', 'Short', 'long', false],
      ['old.yml', 'Maybe', null, true],
      ['old.yml', 'Maybe', 7, false],
      ['old.yml', 'Colour', null, true],
      ['old.yml', 'Colour', 'blue', false],
      ['old.yml', 'Size', 1, false],
      ['old.yml', 'Size', 2, true],
      ['old.yml', 'Flags', { enum: null }, true],
      ['old.yml', 'Flags', { nullable: 1 }, false],
    ],
  );
});

test('drafts 4 and 7 ignore what stands beside a $ref, and formats and patterns are those of a contract', () => {
  const beside = (draft: string) => ({
    $schema: `http://json-schema.org/${draft}/schema#`,
    definitions: { any: {} },
    properties: { a: { $ref: '#/definitions/any', type: 'string' } },
  });
  assertGives(fitsInline, [
    [beside('draft-04'), { a: 1 }, true],
    [beside('draft-07'), { a: 1 }, true],
    [beside('draft/2019-09'), { a: 1 }, false],
    [{ format: 'url' }, 'http://orders:8080/a', true],
    [{ format: 'url' }, 'orders:8080', false],
    [{ format: 'date-time' }, '2024-01-01T10:00:00+01', false],
    [{ pattern: '^[\\p{L}\\w-.\\_]+$' }, 'é-._', true],
    [{ pattern: '^[\\p{L}\\_]+$' }, 'p{L}', false],
    [{ pattern: "^[\\p{L}-' _-\\d]+$" }, "é-' _7", true],
    [{ pattern: '^\\p{Alnum}[\\p{Punct}\\p{L}]\\P{XDigit}{2}]$' }, '7!xy]', true],
    [{ pattern: '^\\p{Alnum}+$' }, 'p{Alnum}', false],
  ]);
});

test('$dynamicRef is right, or refused', () => {
  const tree = { $dynamicAnchor: 'node', type: 'array', items: { $dynamicRef: '#node' } };
  assert.deepEqual([fitsInline(tree, [[[]]]), fitsInline(tree, [[1]])], [true, false]);
  const list = { items: { $dynamicRef: '#item' }, $defs: { item: { $dynamicAnchor: 'item', type: 'string' } } };
  assert.throws(() => fitsInline(list, [1]), /\$dynamicRef is supported only/);
});

test('fakeFromSchema takes a schema from a variable', async () => {
  const suite = `
    vars:
      schema: {type: object, required: [id], properties: {id: {$ref: "#/$defs/id"}}, $defs: {id: {const: 7}}}
      user: "{{fakeFromSchema .schema}}"
    testcases: [{steps: [{assertions: [user.id ShouldEqual 7]}]}]
  `;
  await new Project({ 's.yml': suite }).passes(['s.yml', '--strict']);
});
