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

export function readAccount(input: OvhInput, context: StepContext): Account {
  const configured = readConfiguration(context);
  const section = input.endpoint || configured('default', 'endpoint') || 'ovh-eu';
  const readSecret = (written: string | undefined, name: string) => {
    const value = written || configured(section, name);
    passwordsIn(value, 'password').forEach(context.hide);
    return value;
  };
  // The suite's application keys take precedence over an OAuth2 client that is configured on the machine.
  const usesOwnKeys =
    Boolean(input.applicationKey || input.applicationSecret) && !input.clientID && !input.clientSecret;
  const account = {
    applicationKey: readSecret(input.applicationKey, 'application_key'),
    applicationSecret: readSecret(input.applicationSecret, 'application_secret'),
    consumerKey: readSecret(input.consumerKey, 'consumer_key'),
    clientID: input.clientID || configured(section, 'client_id'),
    clientSecret: readSecret(input.clientSecret, 'client_secret'),
    ...(usesOwnKeys && { clientID: '', clientSecret: '' }),
    accessToken: readSecret(undefined, 'access_token'),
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
