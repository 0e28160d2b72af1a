import type { Result } from './timing.ts';

export function row(...cells: string[]): void {
  console.log(`| ${cells.join(' | ')} |`);
}

export function heading(...titles: string[]): void {
  row(...titles);
  console.log(`|${'---|'.repeat(titles.length)}`);
}

export function show(result?: Pick<Result, 'seconds'> & Partial<Result>): string {
  if (!result) return 'not run';
  const memory = result.megabytes ? `, ${Math.round(result.megabytes)} MB` : '';
  return `${result.seconds.toFixed(2)} s${memory}`;
}

export function ratio(a?: Result, b?: Result): string {
  return a && b ? `${(a.seconds / b.seconds).toPrecision(3)}×` : '';
}
