import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertHolds } from '../support/krait.ts';
import { answering, expectCases, projectWith } from './support.ts';

const API = `
  openapi: 3.0.3
  x-list: &list
    "200":
      content:
        application/json:
          schema: {items: {required: [id], properties: {price: {type: number}}}}
  paths:
    /items: {get: {operationId: listItems, responses: *list}}
    /offers: {get: {responses: *list}}
`;

const waiving = (path: string, operation = 'listItems', reason = 'mended in the next release') => ({
  waivers: [{ operation, path, reason }],
});
const items = (body: unknown, url = '/items') => ({ url, ...answering({ body }) });
const status = (code: number) => ({
  url: '/items',
  ...answering({ status: code }),
  assertions: ['result.statuscode ShouldExist'],
});
const asText = (body: unknown) => ({
  url: '/items',
  ...answering({ body, headers: { 'Content-Type': 'text/plain' } }),
});
const TEXT_PRICE = [{ id: 1 }, { id: 2, price: '7' }];

test('a waiver covers one flaw of one operation, and nothing else', (t) =>
  expectCases(
    t,
    { 'api.yml': API },
    {
      waived: [{ ...items(TEXT_PRICE), ...waiving('$[*].price') }],
      otherFlaw: [{ ...items([{ price: '7' }]), ...waiving('$[*].price') }, '$[0].id is required'],
      otherOperation: [{ ...items(TEXT_PRICE, '/offers'), ...waiving('$[*].price') }, '$[1].price must be'],
      beneath: [{ ...items(TEXT_PRICE), ...waiving('$') }, '$[1].price must be'],
      type: [{ ...asText([{ id: 1 }]), ...waiving('Content-Type') }],
      behindType: [{ ...asText(TEXT_PRICE), ...waiving('Content-Type') }, '$[1].price must be'],
      status: [{ ...status(418), ...waiving('status 418') }],
      otherStatus: [{ ...status(500), ...waiving('status 418') }, '500 is not documented'],
      allowed: [{ ...status(422), allow_undocumented: [400, 422] }],
      notAllowed: [{ ...status(409), allow_undocumented: [400, 422] }, '409 is not documented'],
      misspelt: [{ ...items([]), ...waiving('$', 'listItem') }, 'did you mean "listItems"?'],
      noPath: [{ ...items([]), ...waiving('price') }, '"price" is nothing that can be waived'],
      noReason: [{ ...items([]), ...waiving('$', 'listItems', ' ') }, 'a waiver needs a reason'],
    },
  ));

test('a waiver that is not needed draws one note', async (t) => {
  const steps = {
    needed: { ...items(TEXT_PRICE), ...waiving('$[*].price') },
    neededBefore: { ...items([]), ...waiving('$[*].price') },
    needless: { ...items(TEXT_PRICE.slice(0, 1)), ...waiving('$[*].id') },
    again: { ...items([]), ...waiving('$[*].id') },
  };
  const { project } = await projectWith(t, { 'api.yml': API }, steps);
  const { output } = await project.passes(['s.yml', '--strict']);
  assertHolds(output, 'the waiver of $[*].id in listItems may no longer be needed');
  assert.equal(output.split('may no longer be needed').length, 2, output);
});
