/** An HTTP status, in which `x` may stand for a digit: `304`, `2xx`. */
export function isStatusPattern(text: string): boolean {
  return /^[1-9][\dx]{2}$/i.test(text);
}

export function matchesStatus(pattern: string, status: string): boolean {
  return new RegExp(`^${pattern.replace(/x/gi, '\\d')}$`).test(status);
}
