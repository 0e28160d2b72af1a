import type { Terminal } from '../contract/host.ts';
import type { Reporter, RunProgress } from '../contract/reporter.ts';
import { printableLine } from '../diagnostics/printable.ts';
import type { Colors } from '../diagnostics/render.ts';

const ERASE_LINE = '\r\x1b[2K';
const DEFAULT_COLUMNS = 80;

/** Keeps a line of progress under a terminal's output. */
export class StatusLine implements Reporter {
  readonly #write: (text: string) => void;
  readonly #terminal: Terminal;
  readonly #colors: Colors;
  #line = '';

  constructor(write: (text: string) => void, terminal: Terminal, colors: Colors) {
    this.#write = write;
    this.#terminal = terminal;
    this.#colors = colors;
  }

  writeAbove(text: string): void {
    this.#write(ERASE_LINE + text + this.#line);
  }

  onProgress({ done, total, failed, running }: RunProgress): void {
    const counts = `${done}/${total} cases${failed > 0 ? `, ${failed} failed` : ''}`;
    // A line that wraps could not be erased.
    const room = (this.#terminal.columns || DEFAULT_COLUMNS) - 1;
    const text = printableLine(` ${counts}  ${[...running].join(', ')}`).slice(0, room);
    this.#line = running.size > 0 ? this.#colors.dim(text) : '';
    this.writeAbove('');
  }
}
