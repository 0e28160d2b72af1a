import type { Finding, JudgedAssertion, StepContext } from '../../../src/contract/executor.ts';
import { headerOf } from '../../../src/openapi/check/message.ts';
import { checkRequest } from '../../../src/openapi/check/request.ts';
import {
  checkResponse,
  hasUncheckableBody,
  type ReceivedResponse,
  withDocumentedType,
} from '../../../src/openapi/check/response.ts';
import type { Contract } from '../../../src/openapi/contract.ts';
import { essenceOf } from '../../../src/openapi/document/media.ts';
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
import { Bytes } from '../../../src/values/bytes.ts';
import type { Mapping } from '../../../src/values/value.ts';
import type { StepInput } from '../input.ts';
import type { Request, Response } from '../message.ts';
import type { Observer } from '../observer.ts';
import type { Body } from '../request/body.ts';
import { Allowances, type Verdict } from './allowances.ts';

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
  readonly #allowances: Allowances;
  readonly #exchanges: Exchange[] = [];
  #body: Body | undefined;

  constructor(contract: Contract, step: StepInput, namedEntry: OperationEntry | undefined, context: StepContext) {
    this.#contract = contract;
    this.#step = step;
    this.#namedEntry = namedEntry;
    this.#context = context;
    this.#allowances = new Allowances(step, contract.document);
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

  /** An observer of the same step, whose last response has the status and the body of this result. */
  withResult({ statuscode, bodybytes }: Mapping): ContractObserver {
    const other = new ContractObserver(this.#contract, this.#step, this.#namedEntry, this.#context);
    const changes = { status: Number(statuscode), ...(bodybytes instanceof Bytes && { decoded: bodybytes.buffer }) };
    other.#body = this.#body;
    for (const exchange of this.#exchanges) {
      const isLast = exchange === this.#exchanges.at(-1);
      other.#exchanges.push(isLast ? { ...exchange, response: { ...exchange.response, ...changes } } : exchange);
    }
    return other;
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

  /** Says what the check of the responses passes over, and which waivers it does not need. */
  async giveNotes(): Promise<void> {
    if (this.#step.validate === 'none' || this.#step.validate === 'request') return;
    for (const { response, match } of this.#exchanges) {
      if (!match) continue;
      const received = this.#received(response);
      if (hasUncheckableBody(received, this.#contract.document.read(match.entry))) {
        const type = essenceOf(headerOf(received, 'Content-Type')?.[0] ?? 'application/octet-stream');
        this.#context.note(
          `the body was not held to the schema of ${nameOf(match.entry)}, since Krait cannot read ${type}`,
        );
      }
      if (received.isUnread || this.#allowances.waiversOf(match.entry).length === 0) continue;
      await this.#allowances.noteNeedlessWaivers(this.#verdictOn(response, match), this.#context);
    }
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
    const violations = this.#allowances.remainingOf(this.#verdictOn(response, match));
    return findingOf('response', this.#contract.document.read(match.entry), violations);
  }

  #verdictOn(response: Response, { entry }: Match): Verdict {
    const { document } = this.#contract;
    const [received, operation] = [this.#received(response), document.read(entry)];
    const found = checkResponse(received, operation, document.schemas);
    const wrongType = found.find(({ subject }) => subject === 'Content-Type');
    const isWaived = wrongType && this.#allowances.waiversOf(entry).some(({ path }) => path === 'Content-Type');
    const violations = isWaived
      ? [wrongType, ...checkResponse(withDocumentedType(received, operation), operation, document.schemas)]
      : found;
    return { entry, status: response.status, violations };
  }

  #received(response: Response): ReceivedResponse {
    return {
      ...response,
      body: response.decoded ?? response.body,
      isUnread: this.#step.skip_body === true || response.stream !== undefined,
    };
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
