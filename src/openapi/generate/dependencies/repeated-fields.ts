import { isJson, preferredMedia } from '../../document/media.ts';
import type { Operation, Parameter } from '../../document/model.ts';
import { Shape } from '../../schema/shape.ts';
import { comparableName, resourceOf } from './paths.ts';

/** The required fields of an update's body that repeat a variable of its path, as `id` does in `PUT /users/{userId}`. */
export function fieldsRepeating(operation: Operation, parameter: Parameter, isCaptured: boolean): string[] {
  const { method, body } = operation;
  const media = preferredMedia(body?.content ?? []);
  if (!media || !isJson(media.type) || !['PUT', 'PATCH'].includes(method)) return [];
  const shape = new Shape(media.schema);
  const names = namesRepeating(operation, parameter.name);
  return shape.required.filter((name) => {
    const field = shape.property(name);
    const fits = isCaptured || field.type === new Shape(parameter.schema).type;
    return names.includes(comparableName(name)) && fits && !field.flagged('readOnly');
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
