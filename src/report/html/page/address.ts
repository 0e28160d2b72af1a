/** All that decides what the page shows. It is kept after the `#`, and an empty text is a choice not made. */
export interface Address {
  readonly show: string;
  readonly tag: string;
  readonly search: string;
  /** The key of the opened entry. */
  readonly case: string;
}

export function readAddress(): Address {
  const fields = new URLSearchParams(location.hash.slice(1));
  const read = (name: keyof Address) => fields.get(name) ?? '';
  return { show: read('show'), tag: read('tag'), search: read('search'), case: read('case') };
}

export function linkTo(address: Address): string {
  const fields = new URLSearchParams(Object.entries(address).filter(([, value]) => value !== ''));
  // Slashes and colons need no escape here, and a path reads better with them.
  return `#${String(fields).replaceAll('%2F', '/').replaceAll('%3A', ':')}`;
}

/** Typing a search adds one place to the history, not one for each letter. */
export function writeAddress(address: Address): void {
  const { search } = readAddress();
  const refinesSearch = search !== '' && address.search !== '' && address.search !== search;
  if (refinesSearch) location.replace(linkTo(address));
  else location.assign(linkTo(address));
}
