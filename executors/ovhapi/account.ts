import { InputError, type StepContext } from '../../src/contract/executor.ts';
import { passwordsIn } from '../../src/net/passwords.ts';
import { readConfiguration } from './configuration.ts';
import { type Endpoint, endpointOf } from './endpoints.ts';
import type { OvhInput } from './input.ts';

export interface Account {
  readonly endpoint: Endpoint;
  readonly applicationKey: string;
  readonly applicationSecret: string;
  readonly consumerKey: string;
  readonly clientID: string;
  readonly clientSecret: string;
  readonly accessToken: string;
}

export function accountOf(input: OvhInput, context: StepContext): Account {
  const configured = readConfiguration(context);
  const section = input.endpoint || configured('default', 'endpoint') || 'ovh-eu';
  const secret = (written: string | undefined, name: string) => {
    const value = written || configured(section, name);
    passwordsIn(value, 'password').forEach(context.hide);
    return value;
  };
  // Keys that the suite gives must not lose to a client that happens to be set up on the machine.
  const usesOwnKeys =
    Boolean(input.applicationKey || input.applicationSecret) && !input.clientID && !input.clientSecret;
  const account = {
    applicationKey: secret(input.applicationKey, 'application_key'),
    applicationSecret: secret(input.applicationSecret, 'application_secret'),
    consumerKey: secret(input.consumerKey, 'consumer_key'),
    clientID: input.clientID || configured(section, 'client_id'),
    clientSecret: secret(input.clientSecret, 'client_secret'),
    ...(usesOwnKeys && { clientID: '', clientSecret: '' }),
    accessToken: secret(undefined, 'access_token'),
    endpoint: { ...endpointOf(section), ...(input.tokenURL && { tokenURL: input.tokenURL }) },
  };
  if (!input.noAuth) checkCredentials(account);
  return account;
}

function checkCredentials({ applicationKey, applicationSecret, clientID, clientSecret, accessToken }: Account): void {
  if (Boolean(clientID) !== Boolean(clientSecret)) {
    throw new InputError('clientID and clientSecret go together', clientID ? 'clientID' : 'clientSecret');
  }
  if (clientID) return;
  if (Boolean(applicationKey) !== Boolean(applicationSecret)) {
    const given = applicationKey ? 'applicationKey' : 'applicationSecret';
    throw new InputError('applicationKey and applicationSecret go together', given);
  }
  if (!applicationKey && !accessToken) {
    throw new InputError(
      'an ovhapi step needs applicationKey and applicationSecret, clientID and clientSecret, or noAuth',
    );
  }
}
