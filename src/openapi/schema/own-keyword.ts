import type { Ajv, SchemaValidateFunction } from 'ajv';
import { type DataPlace, type ValidationSubject, writtenValue } from '../../values/json-schema/exact.ts';
import type { Value } from '../../values/value.ts';
import type { SchemaFailure } from './violation.ts';

type Check<Argument> = (argument: Argument, value: Value, data: unknown) => SchemaFailure[];

/** Adds a keyword that Krait checks itself. Its failures are carried in the parameters of one ajv error. */
export function addOwnKeyword<Argument>(ajv: Ajv, keyword: string, check: Check<Argument>): void {
  const validate: SchemaValidateFunction = function (
    this: ValidationSubject,
    argument: Argument,
    data,
    _schema,
    place?: DataPlace,
  ) {
    const failures = check(argument, writtenValue(this, data, place), data);
    validate.errors = [{ keyword, params: { failures } }];
    return failures.length === 0;
  };
  ajv.addKeyword({ keyword, validate });
}
