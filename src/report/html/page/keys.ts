/** `/` goes to the search, `j` and `k` to the next and previous case, and Escape back to the list. */
export function listenToKeys(startSearch: () => void): void {
  const actions = new Map([
    ['/', startSearch],
    ['j', () => move(1, 'next')],
    ['k', () => move(-1, 'prev')],
    ['Escape', () => follow('up')],
  ]);
  const whileTyping = new Map([['Enter', () => move(1, 'next')]]);

  document.addEventListener('keydown', (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
    if (event.target instanceof HTMLSelectElement) return;
    const action = (event.target instanceof HTMLInputElement ? whileTyping : actions).get(event.key);
    if (!action) return;
    event.preventDefault();
    action();
  });
}

function move(distance: number, rel: string): void {
  if (document.querySelector('.case')) {
    follow(rel);
    return;
  }
  const rows = [...document.querySelectorAll<HTMLElement>('.row')];
  const position = rows.findIndex((row) => row.matches(':focus'));
  rows[Math.max(0, position + distance)]?.focus();
}

function follow(rel: string): void {
  document.querySelector<HTMLElement>(`.case a[rel="${rel}"]`)?.click();
}
