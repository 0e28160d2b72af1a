import type { Ajv, SchemaValidateFunction } from 'ajv';
import { type Place, type Subject, writtenValue } from '../../values/json-schema/exact.ts';
import type { Value } from '../../values/value.ts';
import type { Breach } from './violation.ts';

type Judge<Held> = (held: Held, value: Value, data: unknown) => Breach[];

/** Adds a keyword whose breaches Krait finds itself. They travel in the parameters of one error of ajv. */
export function delegate<Held>(ajv: Ajv, keyword: string, judge: Judge<Held>): void {
  const validate: SchemaValidateFunction = function (this: Subject, held: Held, data, _schema, place?: Place) {
    const breaches = judge(held, writtenValue(this, data, place), data);
    validate.errors = [{ keyword, params: { breaches } }];
    return breaches.length === 0;
  };
  ajv.addKeyword({ keyword, validate });
}
