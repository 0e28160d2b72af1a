import type { Media } from './model.ts';

export const FORM = 'application/x-www-form-urlencoded';
export const MULTIPART = 'multipart/form-data';

/** A media type without its parameters. */
export function essenceOf(type: string): string {
  return (type.split(';', 1)[0] ?? '').trim().toLowerCase();
}

export function isJson(type: string): boolean {
  return /[/+]json$/.test(essenceOf(type));
}

/** The most specific of the documented types that `type` falls under. */
export function mediaFor(content: readonly Media[], type: string): Media | undefined {
  const essence = essenceOf(type);
  const ranges = [essence, essence.replace(/\/.*\+/, '/*+'), essence.replace(/\/.*/, '/*'), '*/*'];
  const compact = (text: string) => text.replace(/\s/g, '').toLowerCase();
  const fitting = ranges.flatMap((range) => content.filter((media) => essenceOf(media.type) === range));
  return fitting.find((media) => compact(media.type) === compact(type)) ?? fitting[0];
}

/** JSON if there is a choice, then forms, since Krait can write those. */
export function preferredMedia(content: readonly Media[]): Media | undefined {
  const exactly = (essence: string) => content.find(({ type }) => essenceOf(type) === essence);
  const json = exactly('application/json') ?? content.find(({ type }) => isJson(type));
  return json ?? exactly(FORM) ?? exactly(MULTIPART) ?? exactly('*/*') ?? content[0];
}

/** A type that can be sent, where the document gives a range. */
export function concreteType({ type, schema }: Media): string {
  if (!type.includes('*')) return type;
  if (type.startsWith('text/')) return 'text/plain';
  const isFile = schema.get('format').text === 'binary' || schema.get('type').text === 'file';
  return isFile || !/^(?:\*|application)\//.test(type) ? 'application/octet-stream' : 'application/json';
}
