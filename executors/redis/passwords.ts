import type { Command } from './commands.ts';

/** The passwords that a command logs in with or sets. */
export function passwordsOf({ name, args: words }: Command): readonly string[] {
  const args = words.map(String);
  const after = (word: RegExp, distance = 1) => args.filter((_, index) => word.test(args[index - distance] ?? ''));
  switch (name.toUpperCase()) {
    case 'AUTH':
      return args.slice(-1);
    case 'HELLO':
      return after(/^auth$/i, 2);
    case 'MIGRATE':
      return [...after(/^auth$/i), ...after(/^auth2$/i, 2)];
    case 'CONFIG':
      return after(/^(?:requirepass|masterauth)$/i);
    case 'ACL':
      return args.filter((rule) => /^[<>]/.test(rule)).map((rule) => rule.slice(1));
    default:
      return [];
  }
}
