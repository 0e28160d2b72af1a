/** What Venom replaces with a space: control characters other than white space, and invisible ones. */
const UNPRINTABLE = /[^\P{C}\t-\r\x85]/u;
/** Output is tidied in pieces, since `replace` keeps a node for every match and large binary output would fill the heap. */
const PIECE_LENGTH = 65_536;

/** Output as the result has it: printable, and without the line breaks at its end. */
export function tidy(output: string): string {
  let end = output.length;
  while (output[end - 1] === '\n') end--;

  let tidied = '';
  for (let from = 0; from < end; ) {
    let to = Math.min(from + PIECE_LENGTH, end);
    if (startsSurrogatePair(output, to - 1)) to++;
    tidied += output.slice(from, to).split(UNPRINTABLE).join(' ');
    from = to;
  }
  return tidied;
}

function startsSurrogatePair(text: string, index: number): boolean {
  return (text.codePointAt(index) ?? 0) > 0xffff;
}
