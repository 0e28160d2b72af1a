import { InputError } from '../../../src/contract/executor.ts';
import type { Request, Response, Send } from '../message.ts';
import { checkHeader } from '../request/header.ts';

/** Sends a request that is otherwise final, with proof of who sends it. It may take more than one try. */
export type Authorizer = (request: Request, send: Send) => Promise<Response>;

export function withHeaders(request: Request, added: Readonly<Record<string, string>>): Request {
  const headers = new Map(request.headers);
  for (const [name, value] of Object.entries(added)) headers.set(name, [checkHeader(name, value, 'auth')]);
  return { ...request, headers };
}

export function bearerAuthorizer(token: string): Authorizer {
  return (request, send) => send(withHeaders(request, { Authorization: `Bearer ${token.trim()}` }));
}

/** An empty value counts as missing: it is what a variable that was never filled gives. */
export function expectKeys<Input extends object, Key extends keyof Input & string>(
  input: Input,
  scheme: string,
  keys: readonly Key[],
): asserts input is Input & Required<Pick<Input, Key>> {
  const missing = keys.find((key) => !input[key]);
  if (missing) throw new InputError(`auth.${scheme} needs "${missing}"`, ['auth', scheme, missing]);
}
