import type { Finding, JudgedAssertion, StepContext } from '../../../src/contract/executor.ts';
import { checkRequest } from '../../../src/openapi/check/request.ts';
import { checkResponse } from '../../../src/openapi/check/response.ts';
import type { Contract } from '../../../src/openapi/contract.ts';
import {
  barePath,
  nameOf,
  type Operation,
  type OperationEntry,
  signatureOf,
} from '../../../src/openapi/document/model.ts';
import { documentedAs, statusesOf } from '../../../src/openapi/document/operation.ts';
import type { Match } from '../../../src/openapi/routes.ts';
import type { Violation } from '../../../src/openapi/schema/violation.ts';
import type { StepInput } from '../input.ts';
import type { Request, Response } from '../message.ts';
import type { Observer } from '../observer.ts';
import type { Body } from '../request/body.ts';

const MAX_LISTED = 200;
const ABOUT_STATUS = /\bresult\.statuscode\b/i;
const ASKS_FOR_4XX = /\bresult\.statuscode\s+(?:Should|Must)(?:Equal|BeIn|MatchStatus)\s.*\b4(?:\d\d|xx)\b/i;

interface Exchange {
  readonly request: Request;
  readonly response: Response;
  readonly match: Match | undefined;
}

/** Records the requests of one step, counts them towards coverage, and checks them against the document. */
export class ContractObserver implements Observer {
  readonly #contract: Contract;
  readonly #step: StepInput;
  readonly #namedEntry: OperationEntry | undefined;
  readonly #context: StepContext;
  readonly #exchanges: Exchange[] = [];
  #body: Body | undefined;

  constructor(contract: Contract, step: StepInput, namedEntry: OperationEntry | undefined, context: StepContext) {
    this.#contract = contract;
    this.#step = step;
    this.#namedEntry = namedEntry;
    this.#context = context;
  }

  onBody(body: Body | undefined): void {
    this.#body = body;
  }

  onResponse(request: Request, response: Response): void {
    const match = this.#match(request);
    this.#exchanges.push({ request, response, match });
    if (!match) return;
    const status = documentedAs(response.status, statusesOf(match.entry)) ?? String(response.status);
    this.#context.cover(this.#contract.outline, { operation: signatureOf(match.entry), status });
  }

  /** The first request must match an operation. A redirect may lead out of the document. */
  findings(assertions: readonly JudgedAssertion[]): Finding[] {
    const [first] = this.#exchanges;
    const mode = this.#step.validate ?? (this.#expectsClientError(assertions) ? 'response' : 'both');
    if (!first || mode === 'none') return [];
    if (!first.match) return [this.#unmatchedFinding(first.request)];
    return [
      ...(mode === 'response' ? [] : this.#requestFindings(first.request, first.match)),
      ...(mode === 'request' ? [] : this.#exchanges.flatMap((exchange) => this.#responseFindings(exchange))),
    ];
  }

  #match({ method, target }: Request): Match | undefined {
    const { routes } = this.#contract;
    const [first] = this.#exchanges;
    const baseUrl = this.#step.base_url?.trim();
    if (!first && this.#namedEntry) return routes.matchTo(this.#namedEntry, barePath(target.path), baseUrl);
    if (first && first.request.target.origin.host !== target.origin.host) return undefined;
    return routes.find(method.toUpperCase(), barePath(target.path), baseUrl);
  }

  /** A step expects a 4xx if it asks for one by number, or if its assertions on the status accept the one it got. */
  #expectsClientError(assertions: readonly JudgedAssertion[]): boolean {
    const status = this.#exchanges.at(-1)?.response.status ?? 0;
    const onStatus = assertions.filter(({ text }) => ABOUT_STATUS.test(text));
    if (onStatus.some(({ text }) => ASKS_FOR_4XX.test(text))) return true;
    return status >= 400 && status < 500 && onStatus.length > 0 && onStatus.every(({ holds }) => holds);
  }

  #unmatchedFinding({ method, target }: Request): Finding {
    const { routes, document } = this.#contract;
    const path = barePath(target.path);
    routes.throwIfBroken(path);
    const help = routes.adviseOn(path, this.#step.base_url?.trim());
    return { message: `${method} ${path} matches no operation of ${document.path}`, help };
  }

  #requestFindings({ headers, target, body = Buffer.alloc(0) }: Request, { entry, variables }: Match): Finding[] {
    const { document } = this.#contract;
    const query = target.path.slice(barePath(target.path).length + 1);
    const sent = { headers, body, query, variables, parts: this.#body?.parts };
    const operation = document.read(entry);
    return findingOf('request', operation, checkRequest(sent, operation, document.schemas));
  }

  #responseFindings({ response, match }: Exchange): Finding[] {
    if (!match) return [];
    const { document } = this.#contract;
    const received = { ...response, body: response.decoded ?? response.body, isUnread: this.#step.skip_body === true };
    const operation = document.read(match.entry);
    return findingOf('response', operation, checkResponse(received, operation, document.schemas));
  }
}

function findingOf(side: string, operation: Operation, violations: readonly Violation[]): Finding[] {
  if (violations.length === 0) return [];
  const lines = violations
    .slice(0, MAX_LISTED)
    .map(({ subject, message, rule }) => `${subject} ${message} (${(rule ?? operation.part).position})`);
  const count = violations.length > MAX_LISTED ? ` in ${violations.length} places` : '';
  return [
    { message: `the ${side} breaks the contract of ${nameOf(operation)}${count}`, differences: [...new Set(lines)] },
  ];
}
