import type { Request, Response } from './message.ts';
import type { Body } from './request/body.ts';

/** Is told what a step sends and receives, as the check against an OpenAPI document needs to be. */
export interface Observer {
  onBody(body: Body | undefined): void;
  /** Called for each request on the wire, so also for those of redirects. */
  onResponse(request: Request, response: Response): void;
}
