import { ANY_ITEM, extendPath } from '../contract/strength.ts';
import { isMapping, keysOf, type Value } from '../values/value.ts';
import type { Path } from './copy.ts';
import type { Part } from './parts.ts';

/** A mapping whose keys are ids has fields without end. */
const MAX_FIELDS = 2000;
const MAX_DEPTH = 64;
const MAX_KEPT_PLACES = 100;

/** One leaf or list in a result. */
export interface Place {
  readonly part: Part;
  /** From the data of the part. */
  readonly path: Path;
}

/** A leaf or a list, in all the items of the lists around it. */
export interface Field {
  readonly name: string;
  /** In order. Past `MAX_KEPT_PLACES`, only the last is added. */
  readonly places: Place[];
  /** Whether `places` has them all. */
  isWhole: boolean;
}

export interface Survey {
  readonly fields: readonly Field[];
  /** How many values the parts hold. */
  readonly size: number;
  /** Whether fields were left out. */
  readonly isPartial: boolean;
}

/** What lies at one path, and beneath it. It spares building a name for each value. */
interface Shape {
  readonly name: string;
  readonly children: Map<string | number, Shape>;
  field?: Field;
}

/** Finds the fields of a result in one walk. */
export function surveyFields(parts: readonly Part[]): Survey {
  const survey = { fields: [] as Field[], size: 0, isPartial: false };
  const top: Shape = { name: '', children: new Map() };
  const path: (string | number)[] = [];

  const visit = (value: Value, shape: Shape, part: Part): void => {
    survey.size++;
    const keys = isMapping(value) ? keysOf(value) : [];
    if (keys.length === 0) addPlace(shape, { part, path: [...path] }, survey.fields);
    if (isMapping(value)) for (const key of keys) descend(value[key] ?? null, key, shape, part);
    if (Array.isArray(value)) for (const [index, item] of value.entries()) descend(item, index, shape, part);
  };
  const descend = (value: Value, step: string | number, parent: Shape, part: Part): void => {
    const key = typeof step === 'number' ? ANY_ITEM : step;
    const hasRoom = survey.fields.length < MAX_FIELDS && path.length < MAX_DEPTH;
    const shape =
      parent.children.get(key) ?? (hasRoom ? addShape(parent, key, extendPath(parent.name, key)) : undefined);
    survey.isPartial ||= !shape;
    path.push(step);
    if (shape) visit(value, shape, part);
    path.pop();
  };

  for (const part of parts) visit(part.data, top.children.get(part.name) ?? addShape(top, part.name, part.name), part);
  return survey;
}

function addShape(parent: Shape, key: string | number, name: string): Shape {
  const shape = { name, children: new Map() };
  parent.children.set(key, shape);
  return shape;
}

function addPlace(shape: Shape, place: Place, fields: Field[]): void {
  if (!shape.field) {
    shape.field = { name: shape.name, places: [], isWhole: true };
    fields.push(shape.field);
  }
  const { field } = shape;
  field.isWhole = field.places.length < MAX_KEPT_PLACES;
  field.places[Math.min(field.places.length, MAX_KEPT_PLACES)] = place;
}

/** The name of a place itself, with the index of each item. */
export function nameOfPlace({ part, path }: Place): string {
  const [start, ...rest] = [...part.path, ...path];
  return rest.reduce<string>(extendPath, String(start));
}

/** Whether a field is named by one of the patterns, or lies beneath it. They may leave out the name of its part. */
export function isNamedBy(patterns: readonly string[], { name, places: [place] }: Field): boolean {
  if (patterns.length === 0) return false;
  const short = name.slice(place?.part.name.length).replace(/^\./, '');
  return patterns.some((pattern) => [name, short].some((spelling) => toRegExp(pattern).test(spelling)));
}

/** A `*` in place of a key stands for any. */
function toRegExp(pattern: string): RegExp {
  const escaped = pattern.replace(/^\$\.?/, '').replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  return new RegExp(`^${escaped.replace(/(?<=^|\\\.)\\\*/g, '[^.[]+')}(?=$|[.[])`);
}
