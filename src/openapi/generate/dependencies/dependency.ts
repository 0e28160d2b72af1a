import type { Location, Operation } from '../../document/model.ts';

/** A value that an operation's request takes from another operation, the producer. */
export interface Dependency {
  readonly location: Location | 'body';
  /** The parameter, or the field of the body. */
  readonly name: string;
  readonly producer: Operation;
  /** The path of the capture. There is none where the value is a variable of the producer's own path. */
  readonly from: string | undefined;
  /** The last key of that path, or that variable. */
  readonly field: string;
}

export type ValueSource = Pick<Dependency, 'producer' | 'from' | 'field'>;

export function inBody(producer: Operation, keys: readonly string[]): ValueSource {
  const steps = keys.map((key) => {
    if (/^\d+$/.test(key)) return `[${key}]`;
    return /^[a-z_]\w*$/i.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
  });
  return { producer, from: `$${steps.join('')}`, field: keys.at(-1) ?? 'value' };
}
