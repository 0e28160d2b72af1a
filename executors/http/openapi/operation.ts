import { InputError, type InspectContext, type StepContext } from '../../../src/contract/executor.ts';
import { concreteType } from '../../../src/openapi/document/media.ts';
import { nameOf, type Operation } from '../../../src/openapi/document/model.ts';
import { originOf } from '../../../src/openapi/document/servers.ts';
import type { Document } from '../../../src/openapi/load.ts';
import { type GivenRequest, type PlannedBody, planRequest } from '../../../src/openapi/request/plan.ts';
import { textOf } from '../../../src/openapi/request/serialise.ts';
import { succeedsByRedirect } from '../../../src/openapi/request/success.ts';
import { writeForm, writeHeaders, writeParts, writeUrl } from '../../../src/openapi/request/write.ts';
import { nearestName } from '../../../src/support/suggest.ts';
import { toText } from '../../../src/values/text.ts';
import { entriesOf, isMapping, type Mapping, mappingOf, type Value } from '../../../src/values/value.ts';
import { type HttpInput, plainInput, type StepInput } from '../input.ts';
import { isForApp } from '../request/target.ts';

const PART_KEYS = ['value', 'file', 'filename', 'content_type'];

/** Turns a step with `operation` into a plain one, with its method, address, headers and body written out. */
export function inputForOperation(
  step: StepInput,
  operation: Operation,
  document: Document,
  context: StepContext,
): HttpInput {
  refuseOwnAddress(step);
  warnOfMisspeltParameters(step, operation, context);
  const plan = planRequest(operation, givenRequestOf(step), document.schemas, context.random);
  const { query_parameters: _query, headers: _headers, form, ...others } = step;
  const baseUrl = step.base_url?.trim() || (isForApp(others, context) ? '' : undefined);
  const written = writeUrl(operation, plan, baseUrl);
  // A server without a host is the one that the document was fetched from.
  const url = baseUrl === undefined && written.startsWith('/') ? (originOf(document.path) ?? '') + written : written;
  if (baseUrl === undefined && url.startsWith('/')) {
    throw new InputError(`${document.path} names no host, so the step needs "base_url"`, 'operation');
  }

  const { body } = plan;
  const needsContentType = body && body.key !== 'multipart_form' && contentTypeIn(step) === undefined;
  return {
    no_follow_redirect: succeedsByRedirect(operation),
    ...others,
    method: operation.method,
    url,
    headers: {
      ...(needsContentType && { 'Content-Type': concreteType(body.media) }),
      ...writeHeaders(operation, plan),
    },
    ...(body ? bodyKeysOf(body, step) : plainInput({ form })),
  };
}

export function refuseOwnAddress(step: StepInput): void {
  for (const key of ['method', 'url', 'path'] as const) {
    if (step[key]) throw new InputError(`"operation" gives the method and the address, so leave out "${key}"`, key);
  }
}

/** A misspelt optional parameter would be sent, and ignored by the server. */
export function warnOfMisspeltParameters(step: StepInput, operation: Operation, { warn }: InspectContext): void {
  const known = operation.parameters.flatMap(({ location, name }) => (location === 'query' ? name : []));
  for (const name of Object.keys(step.query_parameters ?? {}).filter((one) => !known.includes(one))) {
    const meant = nearestName(name, known);
    const message = `${nameOf(operation)} has no query parameter "${name}"; did you mean "${meant}"?`;
    if (meant) warn(message, ['query_parameters', name]);
  }
}

function givenRequestOf(step: StepInput): GivenRequest {
  const { fake = 'required', path_parameters: path, query_parameters: query, headers: header } = step;
  const contentType = toText(contentTypeIn(step)) || undefined;
  return { fake, parameters: { path, query, header }, contentType, body: bodyIn(step) };
}

function bodyIn({ body, bodyfile, json, form, multipart_form: parts }: StepInput): GivenRequest['body'] {
  if (body !== undefined || bodyfile) return { key: 'body' };
  if (json !== undefined) return { key: 'json', value: json };
  if (form) return { key: 'form', value: form };
  return parts && { key: 'multipart_form', value: dataIn(parts) };
}

/** The parts that are mappings of data, and so merge with generated data. Other mappings describe a part. */
function dataIn(parts: NonNullable<StepInput['multipart_form']>): Mapping {
  const isData = (part: unknown): part is Mapping => isMapping(part) && !PART_KEYS.some((key) => key in part);
  return mappingOf(Object.entries(parts).flatMap(([name, part]) => (isData(part) ? [[name, part] as const] : [])));
}

function contentTypeIn({ headers = {} }: StepInput): Value | undefined {
  return entriesOf(headers).find(([name]) => name.toLowerCase() === 'content-type')?.[1];
}

function bodyKeysOf({ key, value, media }: PlannedBody, step: StepInput): HttpInput {
  if (value === undefined) return plainInput({ form: step.form });
  if (key === 'json') return { json: value, ...plainInput({ form: step.form }) };
  if (key !== 'multipart_form') return { body: key === 'form' ? writeForm(value, media) : textOf(value) };
  const { multipart_form: given = {} } = step;
  const merged = dataIn(given);
  const own = Object.entries(given).filter(([name]) => !Object.hasOwn(merged, name));
  const parts = Object.entries({ ...writeParts(value, media), ...Object.fromEntries(own) });
  return { multipart_form: Object.fromEntries(parts.filter(([, part]) => part !== null)) };
}
