export interface BodyPart {
  readonly name: string;
  readonly text: string;
  /** Set on a file. */
  readonly filename?: string;
  readonly contentType?: string;
}

/**
 * The parts of a `multipart/form-data` body, or nothing if it is no such body or is malformed. It takes text, since
 * that is how the body of a call is recorded.
 */
export function parseMultipart(text: string, contentType: string): BodyPart[] | undefined {
  const boundary = /^\s*multipart\/form-data/i.test(contentType) && parameterOf(contentType, 'boundary');
  if (!boundary) return undefined;
  const [, ...pieces] = `\r\n${text}`.split(`\r\n--${boundary}`);
  if (!pieces.pop()?.startsWith('--')) return undefined;
  const parts = pieces.map(parsePart);
  return parts.every((part) => part !== undefined) ? parts : undefined;
}

function parsePart(piece: string): BodyPart | undefined {
  const headEnd = piece.indexOf('\r\n\r\n');
  if (headEnd === -1) return undefined;
  const head = piece.slice(0, headEnd);
  const disposition = /^content-disposition:(.*)/im.exec(head)?.[1] ?? '';
  const name = parameterOf(disposition, 'name');
  if (name === undefined) return undefined;
  return {
    name,
    text: piece.slice(headEnd + '\r\n\r\n'.length),
    filename: parameterOf(disposition, 'filename'),
    contentType: /^content-type:(.*)/im.exec(head)?.[1]?.trim(),
  };
}

function parameterOf(header: string, wanted: string): string | undefined {
  const parameters = [...header.matchAll(/;\s*([\w*-]+)=(?:"((?:[^"\\]|\\.)*)"|([^;\s]*))/g)];
  const [, , quoted, bare] = parameters.find(([, name]) => name?.toLowerCase() === wanted) ?? [];
  return quoted?.replace(/\\(["\\])/g, '$1') ?? bare;
}
