const MAX_REMEMBERED = 1000;
const MAX_KEY_LENGTH = 1000;

/** Spares the work on a text that comes again and again, such as the name of a header. Its memory is bounded. */
export function remembering<Result>(compute: (text: string) => Result): (text: string) => Result {
  const results = new Map<string, Result>();
  return (text) => {
    const known = results.get(text);
    if (known !== undefined) return known;
    const result = compute(text);
    if (results.size >= MAX_REMEMBERED) results.clear();
    if (text.length <= MAX_KEY_LENGTH) results.set(text, result);
    return result;
  };
}

/** Makes a thing when it is first asked for, and keeps it. */
export function once<Result>(make: () => Result): () => Result {
  let made: { result: Result } | undefined;
  return () => {
    made ??= { result: make() };
    return made.result;
  };
}
