import type { Operation, Parameter } from '../../document/model.ts';
import { Shape } from '../../schema/shape.ts';
import type { SentField } from '../sent-fields.ts';
import { comparableName, endsInVariable, resourceOf } from './paths.ts';

/** The fields of an update's body that repeat a variable of its path, as `id` does in `PUT /users/{userId}`. */
export function fieldsRepeating(
  operation: Operation,
  parameter: Parameter,
  sent: readonly SentField[],
  isCaptured: boolean,
): SentField[] {
  const { method } = operation;
  if (!['PUT', 'PATCH'].includes(method) && !(method === 'POST' && endsInVariable(operation))) return [];
  const names = namesRepeating(operation, parameter.name);
  return sent.filter(({ name, shape }) => {
    const fits = isCaptured || shape.type === undefined || shape.type === new Shape(parameter.schema).type;
    return fits && names.includes(comparableName(name));
  });
}

/** The names, made comparable, under which a body may repeat a variable of the path. */
export function namesRepeating({ path }: Operation, variable: string): string[] {
  const wanted = comparableName(variable);
  const [collection = '', rest] = path.split(`/{${variable}}`);
  const resource = resourceOf(collection);
  const isOwn = rest === '' || rest === '/';
  const ownNames = [wanted, wanted.replace(resource, ''), wanted.endsWith('id') ? 'id' : wanted];
  // Further up the path, a bare `id` or `name` is that of another thing.
  return [wanted.startsWith(resource) ? wanted : resource + wanted, ...(isOwn ? ownNames : [])];
}
