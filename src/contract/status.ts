export type Status = 'PASS' | 'FAIL' | 'SKIP';
export type Counts = Readonly<Record<Status, number>>;

export function countStatuses(records: readonly { readonly status: Status }[]): Counts {
  const counts = { PASS: 0, FAIL: 0, SKIP: 0 };
  for (const { status } of records) counts[status]++;
  return counts;
}

export function addCounts(a: Counts, b: Counts): Counts {
  return { PASS: a.PASS + b.PASS, FAIL: a.FAIL + b.FAIL, SKIP: a.SKIP + b.SKIP };
}

/** A whole passes only when one of its parts did: where nothing ran, nothing was shown to work. */
export function overallStatus(counts: Counts): Status {
  if (counts.FAIL > 0) return 'FAIL';
  return counts.PASS > 0 ? 'PASS' : 'SKIP';
}
