import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parseJson } from '../../src/values/json/parse.ts';
import { compileInlineSchema, compileSchemaFile } from '../../src/values/json-schema/compile.ts';
import { fakeFromSchema } from '../../src/values/json-schema/fake.ts';
import { Project } from '../support/krait.ts';
import { assertGives, refusalOf } from '../support/table.ts';

const { folder } = new Project({
  'user.json':
    '{"$id": "https://shop.test/v1/user.json", "required": ["zip"], "properties": {"zip": {"$ref": "parts/zip.yml"}}}',
  'parts/zip.yml': '$schema: http://json-schema.org/draft-04/schema#\r\nenum: ["01000"]\r',
  'defs.json':
    '{"$defs": {"a/b~": {"const": 7}, "named": {"$anchor": "name"}, "never": {"not": {}}, "list": {"type": "array", "minItems": 1, "maxItems": 1, "items": {"anyOf": [{"$ref": "#/$defs/a~1b~0"}]}}}}',
  'broken.yml': 'a: 1\r\nb: c: d\n',
});
const inline = (schema: unknown) => compileInlineSchema(schema, folder);
const keywordsFailing = (schema, data) =>
  schema
    .errorsIn(data)
    .map(({ keyword }) => keyword)
    .join();

test('a schema is read in the draft that it names, and all its errors are given', () => {
  const draft = (name: string) => ({ $schema: `http://json-schema.org/${name}/schema#` });
  assertGives(
    (schema, data) => keywordsFailing(inline(schema), data),
    [
      [{ prefixItems: [{ const: 1 }], minItems: 2 }, [2], 'minItems,const'],
      [{ ...draft('draft/2019-09'), items: [{ const: 1 }], unevaluatedItems: false }, [1, 2], 'unevaluatedItems'],
      [{ ...draft('draft-07'), prefixItems: [{ const: 1 }] }, [2], ''],
      [{ ...draft('draft-06'), const: 1 }, 2, 'const'],
      [{ minimum: 1, exclusiveMinimum: true }, 1, 'exclusiveMinimum'],
      [{ maximum: 1, exclusiveMaximum: false }, 1, ''],
      [{ required: ['constructor'] }, {}, 'required'],
      [false, 1, 'false schema'],
    ],
  );
});

test('numbers are held to a schema with all their digits', () => {
  assertGives(
    (schema, data) => keywordsFailing(inline(parseJson(schema)), parseJson(data)),
    [
      ['{"const": 9007199254740993}', '9007199254740993', ''],
      ['{"const": 9007199254740993}', '9007199254740992', 'const'],
      ['{"items": {"enum": [[9007199254740993]]}}', '[[9007199254740992]]', 'enum'],
      ['{"properties": {"a": {"maximum": 9007199254740992}}}', '{"a": 9007199254740993}', 'maximum'],
      ['{"uniqueItems": true}', '[9007199254740992, 9007199254740993]', ''],
      ['{"uniqueItems": true}', '[1, 1.0]', 'uniqueItems'],
      ['{"multipleOf": 0.01}', '19.99', ''],
      ['{"multipleOf": 0.01}', '19.991', 'multipleOf'],
      ['{"type": "integer"}', '9007199254740993.5', 'type'],
      ['{"minLength": 2.0}', '"a"', 'minLength'],
      ['{"const": {"valueOf": 1}}', '{"valueOf": 1}', ''],
    ],
  );
  assert.match(
    refusalOf(() => inline({ multipleOf: 0 })),
    /multipleOf must be > 0/,
  );
});

test('a reference is looked for beside the file that an $id stands for', () => {
  assertGives(
    (zip) => keywordsFailing(compileSchemaFile('user.json', folder), { zip }),
    [
      ['01000', ''],
      ['1', 'enum'],
    ],
  );
});

test('what a schema cannot check is named', () => {
  assertGives(
    (schema) => inline(schema).warnings.join(),
    [
      [{ requird: [] }, 'the schema has the unknown keyword "requird"; did you mean "required"?'],
      [{ format: 'colour' }, 'the schema has the unknown format "colour", which is not checked'],
      [{ example: 1, 'x-owner': 'a' }, ''],
    ],
  );
});

test('a schema that cannot be read is refused with the cause', () => {
  assertGives(
    (schema) => refusalOf(() => inline(schema)),
    [
      [1, 'a schema must be a mapping'],
      [{ $schema: 'draft-03' }, 'unknown $schema draft-03; drafts 4, 6, 7, 2019-09 and 2020-12 are known'],
      [{ $ref: 'https://shop.test/a.json' }, 'the schema refers to https://shop.test/a.json, and only files are read'],
      [{ $ref: 'defs.json#/$defs/none' }, 'the schema has nothing at defs.json#/$defs/none'],
      [{ $ref: 'none.json' }, 'cannot read none.json: no such file or folder'],
    ],
  );
  assert.match(
    refusalOf(() => compileSchemaFile('broken.yml', folder)),
    /^broken.yml:2: invalid YAML/,
  );
});

test('made-up data follows references, and is refused where none fits', () => {
  const fake = (reference: string) => fakeFromSchema(compileSchemaFile(reference, folder), () => 0.5);
  assert.deepEqual(fake('defs.json#/$defs/list'), [7]);
  assert.equal(fake('parts/zip.yml'), '01000');
  assert.throws(() => fake('defs.json#name'), /#name is an anchor; write it as a pointer/);
  assert.throws(() => fake('defs.json#/$defs/never'), /in 30 tries: the value must NOT be valid/);
});
