const SYSTEM_ERRORS: Record<string, string> = {
  EACCES: 'permission denied',
  EEXIST: 'a file is in the way',
  EISDIR: 'it is a folder',
  ENOENT: 'no such file or folder',
  ENOSPC: 'the disk is full',
  ENOTDIR: 'a part of the path is not a folder',
  EPERM: 'permission denied',
  ERR_STRING_TOO_LONG: 'it is larger than the 512 MiB that Node can hold as text',
  EROFS: 'the file system is read-only',
};

/** A line of a stack in a package, in Node or in one of Krait's bundles. */
const FOREIGN_FRAME = /node_modules|node:|[\\/]dist[\\/](?:chunks|(?:command|packages)[\\/][^\\/]+\.cjs|krait\.cjs)/;

/** Under Jest, Node's own errors come from another realm, and are no instances of `Error`. */
export function isError(error: unknown): error is Error {
  return error instanceof Error || Object.prototype.toString.call(error) === '[object Error]';
}

export function codeOf(error: unknown): string | undefined {
  return isError(error) && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

export function messageOf(error: unknown): string {
  return isError(error) ? error.message : String(error);
}

/** Why a file operation failed, in plain words and without the path, which the caller names. */
export function describeFileError(error: unknown): string {
  return SYSTEM_ERRORS[codeOf(error) ?? ''] ?? messageOf(error);
}

/** What users' code threw, with the line of theirs that it came from. */
export function describeThrown(error: unknown): string {
  const frames = isError(error) ? (error.stack ?? '').split('\n').filter((line) => /^\s+at /.test(line)) : [];
  const own = frames.find((frame) => !FOREIGN_FRAME.test(frame));
  const position = /([^\\/(]+:\d+):\d+\)?$/.exec(own ?? '')?.[1];
  const message = messageOf(error)
    .replace(/\nRequire stack:[\s\S]*/, '')
    .trim();
  return position === undefined ? message : `${message} (${position})`;
}

/** The assertion cannot be judged as written, so neither it nor its negation may pass. */
export class ArgumentError extends Error {}

/** A part of Krait cannot be loaded. That says nothing of the service, so `expect_error` does not accept it. */
export class InstallationError extends Error {}
