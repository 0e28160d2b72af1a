const MAX_RANGES = 2000;

/** Paints the words of the search wherever they show, without changing the page. Older browsers paint nothing. */
export function highlight(root: Node, words: readonly string[]): void {
  if (!('highlights' in CSS)) return;
  const found = new Highlight();
  CSS.highlights.set('found', found);
  if (words.length === 0) return;

  const pattern = new RegExp(words.map((word) => word.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')).join('|'), 'gi');
  const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
  for (let node = walker.nextNode(); node; node = walker.nextNode()) {
    for (const { index, 0: text } of (node.nodeValue ?? '').matchAll(pattern)) {
      if (found.size >= MAX_RANGES) return;
      const endOffset = index + text.length;
      found.add(new StaticRange({ startContainer: node, startOffset: index, endContainer: node, endOffset }));
    }
  }
}
