import { builtinOperators } from '../../assertions/index.ts';
import { builtinExecutors, typeImpliedByKey } from '../../executors/index.ts';
import { OPTION_KEYS, OPTIONS } from '../config/settings.ts';
import type { Executor } from '../contract/executor.ts';
import type { Schema } from '../contract/schema.ts';
import * as keys from './keys.ts';
import { closedObject, type JsonSchema, lenient, propertiesOf, TEMPLATE } from './lenient.ts';

const DRAFT = 'http://json-schema.org/draft-07/schema#';

const ref = (name: string) => ({ $ref: `#/definitions/${name}` });

/** The files of `schema/`, by name. All take their definitions from `suite.json`. */
export async function createEditorSchemas(): Promise<Record<string, string>> {
  const executors = await Promise.all([...builtinExecutors.values()].map(async (load) => (await load()).default));
  const fileOf = (title: string, own: Record<string, Schema>, required: string[] = []) => ({
    $schema: DRAFT,
    title,
    type: 'object',
    required,
    ...closedObject(own),
  });
  const print = (schema: JsonSchema) => `${JSON.stringify(schema, null, 1)}\n`;
  const printWithSuiteRefs = (schema: JsonSchema) =>
    print(schema).replaceAll('"#/definitions/', '"suite.json#/definitions/');
  return {
    'suite.json': print({
      ...fileOf('Krait suite', keys.SUITE_KEYS, ['testcases']),
      definitions: definitionsOf(executors),
    }),
    'context.json': printWithSuiteRefs(fileOf('Krait context', keys.CONTEXT_KEYS)),
    'executor.json': printWithSuiteRefs(fileOf('Krait user executor', keys.USER_EXECUTOR_KEYS, ['executor'])),
    'venomrc.json': printWithSuiteRefs(fileOf('Krait settings', venomrcKeys())),
  };
}

function venomrcKeys() {
  const all = { ...keys.VENOMRC_KEYS, ...settingKeys() };
  const inProfile = Object.fromEntries(Object.entries(all).filter(([key]) => key !== 'profile'));
  const profiles: Schema = {
    type: 'object',
    description: 'Named sets of these keys, of which --profile lays one over the rest of this file.',
    additionalProperties: { type: 'object', properties: inProfile },
  };
  return { ...all, profiles };
}

function settingKeys(): Record<string, Schema> {
  const entries = OPTION_KEYS.map((key) => {
    const { schema, form } = OPTIONS[key];
    const type = schema.type === 'array' ? ['string', 'array'] : schema.type;
    return [key, { ...schema, type, pattern: form?.pattern.source, description: keys.SETTING_DESCRIPTIONS[key] }];
  });
  return Object.fromEntries(entries);
}

function definitionsOf(executors: readonly Executor[]): JsonSchema {
  const listOf = (name: string) => ({ type: ['array', 'null'], items: ref(name) });
  const ofType = executors.map(({ name, input }) => [
    `${name}-keys`,
    closedObject(input.properties ?? {}, ['type', ...Object.keys(keys.STEP_KEYS)]),
  ]);
  const defaults = executors.map(({ name, description }) => [
    name,
    { description, allOf: [ref('step-keys'), ref(`${name}-keys`)] },
  ]);
  return {
    template: TEMPLATE,
    case: { type: 'object', ...closedObject(keys.CASE_KEYS) },
    steps: listOf('step'),
    step: stepOf(executors),
    'step-keys': { properties: propertiesOf(keys.STEP_KEYS) },
    ...Object.fromEntries(ofType),
    defaults: { type: ['object', 'null'], properties: Object.fromEntries(defaults) },
    captures: lenient({ type: 'object', additionalProperties: { type: 'object', properties: keys.CAPTURE_KEYS } }),
    assertions: { if: ref('template'), else: listOf('assertion') },
    conditions: { if: { type: 'string' }, else: ref('assertions') },
    assertion: assertionSchema(),
  };
}

/** Any other `type` may be a user executor's or a plugin's, whose keys are not known here. */
function stepOf(executors: readonly Executor[]): JsonSchema {
  const when = (condition: JsonSchema, type: string) =>
    Object.fromEntries([
      ['if', condition],
      ['then', ref(`${type}-keys`)],
    ]);
  const named = executors.map(({ name }) => when({ required: ['type'], properties: { type: { const: name } } }, name));
  const implied = [...typeImpliedByKey].map(([key, type]) =>
    when({ required: [key], not: { required: ['type'] } }, type),
  );
  const choices = executors.map((executor) => ({ const: executor.name, description: describeType(executor) }));
  const type = {
    description: 'A built-in step type, a user executor or one from a plugin.',
    anyOf: [...choices, { type: 'string' }, ref('template')],
  };
  const impliedKeys = [...typeImpliedByKey].map(([key, name]) => [
    key,
    { description: executors.find((executor) => executor.name === name)?.input.properties?.[key]?.description },
  ]);
  return {
    type: 'object',
    properties: { type, ...Object.fromEntries(impliedKeys) },
    allOf: [ref('step-keys'), ...named, ...implied],
  };
}

function describeType({ description, resultFields = [] }: Executor): string {
  const fields = new Set(resultFields.map((field) => field.split('.')[0]));
  return `${description} Its result has ${[...fields].join(', ')}.`;
}

function assertionSchema(): JsonSchema {
  const logic = ['and', 'or', 'xor', 'not'].map((name) => [name, ref('assertions')]);
  return {
    description: `A path, an operator and its arguments. The operators are ${[...builtinOperators.keys()].join(', ')}.`,
    type: ['string', 'object'],
    pattern: String.raw`\S\s+(Should|Must)\w|\{\{`,
    patternErrorMessage: 'An assertion needs a path and an operator, as in: result.statuscode ShouldEqual 200',
    maxProperties: 1,
    properties: Object.fromEntries(logic),
  };
}
