// These are apart from the code that signs in, so that a step type can declare `auth` without loading that.
import type { Schema } from '../../../src/contract/schema.ts';

export interface DigestInput {
  user?: string;
  password?: string;
}

export interface AwsInput {
  region?: string;
  service?: string;
  access_key_id?: string;
  secret_access_key?: string;
  session_token?: string;
}

export interface OAuth2Input {
  token_url?: string;
  issuer?: string;
  grant?: 'client_credentials' | 'password' | 'refresh_token';
  client_id?: string;
  client_secret?: string;
  client_auth?: 'basic' | 'post';
  scope?: string;
  audience?: string;
  username?: string;
  password?: string;
  refresh_token?: string;
}

/** It has one key, which may also be the name of a plugin's signer. */
export interface AuthInput {
  bearer?: string;
  digest?: DigestInput;
  aws?: AwsInput;
  oauth2?: OAuth2Input;
}

const text = (description: string): Schema => ({ type: 'string', description });
const secret = (description: string): Schema => ({ ...text(description), secret: 'password', isSeldomSet: true });

function scheme<Input>(description: string, properties: Record<keyof Input, Schema>): Schema {
  return { type: 'object', description, properties, additionalProperties: false };
}

export const AUTH_KEY: Schema = {
  type: 'object',
  isAuth: true,
  description: "How to sign in: bearer, digest, aws, oauth2, or a plugin's signer. It replaces that of defaults whole.",
  additionalProperties: { description: 'The options of a signer that a plugin defines.' },
  properties: {
    bearer: secret('A token to send as `Authorization: Bearer`.'),
    digest: scheme<DigestInput>("Answers the server's Digest challenge.", {
      user: text('The user.'),
      password: secret('The password.'),
    }),
    aws: scheme<AwsInput>('Signs the request with AWS Signature Version 4.', {
      region: text('The region, such as eu-west-1.'),
      service: text('The name that the service signs with, such as execute-api or s3.'),
      access_key_id: text('The id of the access key.'),
      secret_access_key: secret('The secret of the access key.'),
      session_token: secret('The token of temporary credentials.'),
    }),
    oauth2: scheme<OAuth2Input>('Gets a token, shares it with the whole run, and renews it in time.', {
      token_url: text('The token endpoint.'),
      issuer: text('The issuer, whose metadata names the token endpoint.'),
      grant: { ...text('client_credentials by default.'), enum: ['client_credentials', 'password', 'refresh_token'] },
      client_id: text('The id of the client.'),
      client_secret: secret('The secret of the client, unless it is public.'),
      client_auth: { ...text('Where the secret goes: basic (the default) or post.'), enum: ['basic', 'post'] },
      scope: text('The scopes to ask for, with spaces between them.'),
      audience: text('The API that the token is for.'),
      username: text('The user, for the password grant.'),
      password: secret('The password, for the password grant.'),
      refresh_token: secret('The first refresh token, for the refresh_token grant.'),
    }),
  },
};
