import { type Diagnostic, DiagnosticError, identityOf } from '../diagnostics/diagnostic.ts';
import { formatPosition } from '../diagnostics/source.ts';
import { withNote } from '../run/problems.ts';
import { NotKnownYet } from './unknown.ts';

const SHOWN_PLACES = 3;

/** What a check has found, each thing once. */
export class Findings {
  readonly #byIdentity = new Map<string, Diagnostic>();

  get all(): Diagnostic[] {
    return [...this.#byIdentity.values()];
  }

  /** A variable that the real run gets from a flag may be used a thousand times, and is named once. */
  get grouped(): Diagnostic[] {
    const groups = new Map<string, Diagnostic[]>();
    for (const diagnostic of this.all) {
      const key = /^undefined variable ".*"/.exec(diagnostic.message)?.[0] ?? identityOf(diagnostic);
      groups
        .set(key, groups.get(key) ?? [])
        .get(key)
        ?.push(diagnostic);
    }
    return [...groups.values()].flatMap(([first, ...others]) => (first ? withOtherPlaces(first, others) : []));
  }

  readonly report = (diagnostic: Diagnostic): void => {
    this.#byIdentity.set(identityOf(diagnostic), diagnostic);
  };

  /** Evaluates something as a run would. Gives `undefined` if it is a mistake, or cannot be known yet. */
  attempt<Result>(evaluate: () => Result): Result | undefined {
    try {
      return evaluate();
    } catch (error) {
      if (error instanceof DiagnosticError) error.diagnostics.forEach(this.report);
      else if (!(error instanceof NotKnownYet)) throw error;
      return undefined;
    }
  }
}

function withOtherPlaces(first: Diagnostic, others: readonly Diagnostic[]): Diagnostic {
  const places = others.flatMap(({ location }) => (location ? formatPosition(location) : []));
  if (places.length === 0) return first;
  const more = places.length > SHOWN_PLACES ? ` and ${places.length - SHOWN_PLACES} more places` : '';
  return withNote(first, `also at ${places.slice(0, SHOWN_PLACES).join(', ')}${more}`);
}
