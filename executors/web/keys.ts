import { InputError, type Place } from '../../src/contract/executor.ts';
import { didYouMean } from '../../src/support/suggest.ts';

const numbered = (count: number, name: (index: number) => [string, string]) =>
  Array.from({ length: count }, (_, index) => name(index));

/** WebDriver's names for keys, and the browser's. `NULL` only lets go of keys, and none is ever held. */
const KEYS = new Map<string, string>([
  ...Object.entries({
    NULL: '',
    BACK_SPACE: 'Backspace',
    TAB: 'Tab',
    RETURN: 'Enter',
    ENTER: 'Enter',
    SHIFT: 'Shift',
    LEFT_SHIFT: 'ShiftLeft',
    CONTROL: 'Control',
    LEFT_CONTROL: 'ControlLeft',
    ALT: 'Alt',
    LEFT_ALT: 'AltLeft',
    META: 'Meta',
    COMMAND: 'Meta',
    PAUSE: 'Pause',
    ESCAPE: 'Escape',
    SPACE: 'Space',
    PAGE_UP: 'PageUp',
    PAGE_DOWN: 'PageDown',
    END: 'End',
    HOME: 'Home',
    INSERT: 'Insert',
    DELETE: 'Delete',
    SEMICOLON: ';',
    EQUALS: '=',
    MULTIPLY: 'NumpadMultiply',
    ADD: 'NumpadAdd',
    SEPARATOR: ',',
    SUBTRACT: 'NumpadSubtract',
    DECIMAL: '.',
    DIVIDE: 'NumpadDivide',
  }),
  ...['Left', 'Up', 'Right', 'Down'].flatMap((side): [string, string][] => [
    [side.toUpperCase(), `Arrow${side}`],
    [`ARROW_${side.toUpperCase()}`, `Arrow${side}`],
  ]),
  ...numbered(10, (digit) => [`NUMPAD${digit}`, String(digit)]),
  ...numbered(12, (index) => [`F${index + 1}`, `F${index + 1}`]),
]);

export function keyNamed(name: string, place: Place): string {
  const key = KEYS.get(name.toUpperCase());
  if (key !== undefined) return key;
  throw new InputError(
    `unknown key "${name}"; ${didYouMean(name, KEYS.keys()) ?? 'keys have names such as ENTER or TAB'}`,
    place,
  );
}
