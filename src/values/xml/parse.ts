import type { DefaultTreeAdapterTypes as Html } from 'parse5';
import { messageOf } from '../../support/errors.ts';
import { lazyPackage } from '../../support/lazy.ts';
import { declareEntities } from './entities.ts';
import { XmlDocument } from './tree.ts';

const saxes = lazyPackage<typeof import('saxes')>('saxes');
const parse5 = lazyPackage<typeof import('parse5')>('parse5');

const XMLNS_NAMESPACE = 'http://www.w3.org/2000/xmlns/';
const HTML_START = /<!doctype\s+html|<html[\s>]/i;
const SNIFFED_LENGTH = 1024;

/**
 * Parses XML or HTML, whichever the Content-Type says, or else the text itself. Nothing outside the text is read.
 * Throws a `SyntaxError` whose message goes on from a subject: `cannot be read as XML: …`.
 */
export function parseMarkup(text: string, contentType = ''): XmlDocument {
  const markup = text.trimStart();
  const head = markup.slice(0, SNIFFED_LENGTH);
  const isServedAsHtml = /^\s*text\/html/i.test(contentType);
  // Any text is HTML to a browser, but a search for elements in JSON or plain text examines nothing.
  const hasTags = isServedAsHtml ? !/^[[{]/.test(head) && /<[a-z!]/i.test(markup) : head.startsWith('<');
  if (!hasTags) throw new SyntaxError('is neither XML nor HTML');

  const firstTag = /<([^\s!?/>]+)/.exec(head)?.[1] ?? '';
  const startsAsHtml = HTML_START.test(head) && isHtmlTag(firstTag);
  if (/^[^;]*[/+]xml/i.test(contentType) || (head.startsWith('<?xml') && !startsAsHtml)) return parseXml(markup);
  if (isServedAsHtml || startsAsHtml) return parseHtml(markup);
  try {
    return parseXml(markup);
  } catch (error) {
    // XML that was cut short must not pass for HTML, which forgives everything.
    if (isHtmlTag(firstTag)) return parseHtml(markup);
    throw error;
  }
}

export function isHtmlTag(name: string): boolean {
  const { getTagID, TAG_ID } = parse5().html;
  return getTagID(name.toLowerCase()) !== TAG_ID.UNKNOWN;
}

/** Throws a `SyntaxError` unless the text is well-formed. No external entity or DTD is read, and expansion is bounded. */
export function parseXml(text: string): XmlDocument {
  const document = new XmlDocument({ isHtml: false });
  const parser = new (saxes().SaxesParser)({ xmlns: true });
  parser.on('doctype', (doctype) => declareEntities(doctype, parser.ENTITIES));
  parser.on('opentag', (tag) => {
    for (const [prefix, uri] of Object.entries(tag.ns)) document.declare(prefix, uri);
    const attributes = Object.values(tag.attributes).filter(({ uri }) => uri !== XMLNS_NAMESPACE);
    document.open(tag, attributes);
  });
  parser.on('closetag', () => document.close());
  parser.on('text', (content) => document.addText(content));
  parser.on('cdata', (content) => document.addText(content));
  parser.on('comment', (content) => document.addComment(content));
  parser.on('processinginstruction', ({ target, body }) => document.addInstruction(target, body));
  try {
    parser.write(text).close();
  } catch (error) {
    const cause = messageOf(error).replace(/^(\d+):(\d+): (.*?)\.?$/s, '$3, at line $1, column $2');
    throw new SyntaxError(`cannot be read as XML: ${cause}`);
  }
  return document;
}

/** parse5 takes the prefix off an attribute such as `xlink:href`. */
function withPrefix({ prefix, name, value }: Html.Element['attrs'][number]) {
  return { name: prefix ? `${prefix}:${name}` : name, local: name, value };
}

/** Builds the tree that a browser would. */
function parseHtml(text: string): XmlDocument {
  const document = new XmlDocument({ isHtml: true });
  const add = (node: Html.ChildNode): void => {
    if ('tagName' in node) {
      document.open({ name: node.tagName, uri: node.namespaceURI }, node.attrs.map(withPrefix));
      node.childNodes.forEach(add);
      document.close();
    } else if ('value' in node) {
      document.addText(node.value);
    } else if ('data' in node) {
      document.addComment(node.data);
    }
  };
  try {
    parse5().parse(text).childNodes.forEach(add);
  } catch (error) {
    throw new SyntaxError(`cannot be read as HTML: ${messageOf(error)}`);
  }
  return document;
}
