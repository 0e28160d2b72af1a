import { didYouMean } from '../../support/suggest.ts';
import type { Mapping } from '../../values/value.ts';
import { withAdvice } from '../document/error.ts';
import type { Dialect, Operation } from '../document/model.ts';
import type { Part } from '../document/part.ts';
import type { Document } from '../load.ts';
import { mergeOver } from '../schema/merge-over.ts';
import { literal, type NameAllocator } from './text.ts';

export interface Credentials {
  /** The keys of a step that carry the credentials. */
  readonly keys: Mapping;
  readonly areRequired: boolean;
}

/** Turns security schemes into variables of the suite, and into the keys of the steps that need them. */
export class Security {
  readonly variables: string[] = [];
  readonly secrets: string[] = [];
  readonly #root: Part;
  readonly #dialect: Dialect;
  readonly #names: NameAllocator;
  readonly #keys = new Map<string, Mapping>();

  constructor({ root, dialect }: Document, names: NameAllocator) {
    this.#root = root;
    this.#dialect = dialect;
    this.#names = names;
  }

  /** The credentials for the first way to authenticate that an operation offers. Declares their variables. */
  declareCredentials({ part }: Operation): Credentials {
    const ways = (part.get('security').exists ? part : this.#root).get('security').items();
    const used = ways.find(({ keys }) => keys.length > 0)?.members() ?? [];
    const keys = used.reduce<Mapping>((all, scheme) => joinKeys(all, this.#declareOnce(scheme)), {});
    return { keys, areRequired: Object.keys(keys).length > 0 && ways.every((way) => way.keys.length > 0) };
  }

  get #schemes(): Part {
    if (this.#dialect === '2.0') return this.#root.get('securityDefinitions').resolved();
    return this.#root.get('components').resolved().get('securitySchemes').resolved();
  }

  #declareOnce(mention: Part): Mapping {
    const { name } = mention;
    const scheme = this.#schemes.get(name).resolved();
    if (!scheme.exists) {
      throw mention.error(withAdvice(`unknown security scheme "${name}"`, didYouMean(name, this.#schemes.keys)));
    }
    const keys = this.#keys.get(name) ?? this.#declareScheme(name, scheme);
    this.#keys.set(name, keys);
    return keys;
  }

  #declareScheme(name: string, scheme: Part): Mapping {
    const type = scheme.get('type').text;
    const method = (type === 'http' ? scheme.get('scheme').text : type) ?? '';
    if (type === 'mutualTLS') return {};
    if (method.toLowerCase() === 'basic') {
      const user = this.#declareVariable(`${name}_user`);
      return { basic_auth_user: user, basic_auth_password: this.#declareSecret(`${name}_password`) };
    }
    if (type !== 'apiKey') {
      const word = type === 'http' && method.toLowerCase() !== 'bearer' ? literal(method) : 'Bearer';
      return { headers: { Authorization: `${word} ${this.#declareSecret(name)}` } };
    }
    const key = literal(scheme.get('name').text ?? name);
    const location = scheme.get('in').choice(['header', 'query', 'cookie'], 'location of a key');
    if (location === 'cookie') return { headers: { Cookie: `${key}=${this.#declareSecret(name)}` } };
    return { [location === 'query' ? 'query_parameters' : 'headers']: { [key]: this.#declareSecret(name) } };
  }

  #declareVariable(wanted: string): string {
    const name = this.#names.take(wanted);
    this.variables.push(name);
    return `{{.${name}}}`;
  }

  #declareSecret(wanted: string): string {
    const template = this.#declareVariable(wanted);
    this.secrets.push(...this.variables.slice(-1));
    return template;
  }
}

/** Merges the step keys of two schemes. Two API keys in cookies share one header. */
function joinKeys(first: Mapping, second: Mapping): Mapping {
  const cookies = [first, second].flatMap(({ headers }) => (headers as Mapping | undefined)?.Cookie ?? []);
  const merged = mergeOver(first, second);
  return (cookies.length > 1 ? mergeOver(merged, { headers: { Cookie: cookies.join('; ') } }) : merged) as Mapping;
}
