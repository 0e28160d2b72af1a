import { MAX_MARKUP_DEPTH } from '../../support/limits.ts';

/** The DOM's numbers for kinds of node. */
export const NODE = { element: 1, attribute: 2, text: 3, instruction: 7, comment: 8, document: 9 } as const;
const [PRECEDES, FOLLOWS] = [2, 4];

export const XML_NAMESPACE = 'http://www.w3.org/XML/1998/namespace';

export interface Name {
  /** As written, with its prefix. */
  readonly name: string;
  readonly local?: string;
  readonly uri?: string;
}

class Attributes extends Array<XmlNode> {
  item(index: number): XmlNode | undefined {
    return this[index];
  }
}

const NO_ATTRIBUTES = new Attributes();

/** As much of a DOM node as the xpath package reads. A full DOM walks the tree whenever two nodes are put in order. */
export class XmlNode {
  readonly document: XmlDocument;
  readonly nodeType: number;
  readonly nodeName: string;
  readonly localName: string;
  readonly namespaceURI: string;
  /** The node's place in document order. */
  readonly order: number;
  nodeValue: string;
  attributes = NO_ATTRIBUTES;
  parentNode: XmlNode | null = null;
  firstChild: XmlNode | null = null;
  lastChild: XmlNode | null = null;
  previousSibling: XmlNode | null = null;
  nextSibling: XmlNode | null = null;

  constructor(document: XmlDocument, nodeType: number, { name, local = name, uri = '' }: Name, value = '') {
    this.document = document;
    this.nodeType = nodeType;
    this.nodeName = name;
    this.localName = local;
    this.namespaceURI = uri;
    this.nodeValue = value;
    this.order = document.size++;
  }

  get ownerDocument(): XmlNode {
    return this.document.root;
  }

  get ownerElement(): XmlNode | null {
    return this.nodeType === NODE.attribute ? this.parentNode : null;
  }

  /** XPath's string value: for an element, all the text inside it. */
  get text(): string {
    let text = this.nodeValue;
    for (let child = this.firstChild; child; child = child.nextSibling) {
      if (child.nodeType === NODE.element || child.nodeType === NODE.text) text += child.text;
    }
    return text;
  }

  get value(): string {
    return this.nodeValue;
  }

  getAttributeNodeNS(uri: string | null, local: string): XmlNode | null {
    return this.attributes.find((one) => one.localName === local && one.namespaceURI === (uri ?? '')) ?? null;
  }

  getAttributeNS(uri: string | null, local: string): string | null {
    return this.getAttributeNodeNS(uri, local)?.nodeValue ?? null;
  }

  getAttribute(name: string): string | null {
    return this.getAttributeNS(null, name);
  }

  compareDocumentPosition(other: XmlNode): number {
    return other.order < this.order ? PRECEDES : FOLLOWS;
  }
}

/** A parsed document. A parser builds it in document order, with `open`, `add…` and `close`. */
export class XmlDocument {
  size = 0;
  readonly isHtml: boolean;
  readonly root: XmlNode;
  /** Each prefix that is declared anywhere, with all that it stands for. */
  readonly namespaces = new Map([['xml', new Set([XML_NAMESPACE])]]);
  readonly elementNames = new Set<string>();
  readonly attributeNames = new Set<string>();
  #current: XmlNode;
  #depth = 0;

  constructor({ isHtml }: { isHtml: boolean }) {
    this.isHtml = isHtml;
    this.root = new XmlNode(this, NODE.document, { name: '' });
    this.#current = this.root;
  }

  declare(prefix: string, uri: string): void {
    this.namespaces.set(prefix, (this.namespaces.get(prefix) ?? new Set<string>()).add(uri));
  }

  open(name: Name, attributes: readonly (Name & { value: string })[]): void {
    if (++this.#depth > MAX_MARKUP_DEPTH) throw new SyntaxError(`elements nest more than ${MAX_MARKUP_DEPTH} deep`);
    const element = this.#append(new XmlNode(this, NODE.element, name));
    this.elementNames.add(element.localName);
    if (attributes.length > 0) element.attributes = new Attributes();
    for (const written of attributes) {
      const attribute = new XmlNode(this, NODE.attribute, written, written.value);
      attribute.parentNode = element;
      element.attributes.push(attribute);
      this.attributeNames.add(attribute.localName);
    }
    this.#current = element;
  }

  close(): void {
    this.#depth--;
    this.#current = this.#current.parentNode ?? this.root;
  }

  /** XPath sees neighbouring texts and CDATA sections as one node, and no text outside the root element. */
  addText(text: string): void {
    if (this.#depth === 0 || text === '') return;
    const last = this.#current.lastChild;
    if (last?.nodeType === NODE.text) last.nodeValue += text;
    else this.#append(new XmlNode(this, NODE.text, { name: '' }, text));
  }

  addComment(text: string): void {
    this.#append(new XmlNode(this, NODE.comment, { name: '' }, text));
  }

  addInstruction(target: string, body: string): void {
    this.#append(new XmlNode(this, NODE.instruction, { name: target }, body));
  }

  #append(node: XmlNode): XmlNode {
    const parent = this.#current;
    node.parentNode = parent;
    node.previousSibling = parent.lastChild;
    if (parent.lastChild) parent.lastChild.nextSibling = node;
    parent.firstChild ??= node;
    parent.lastChild = node;
    return node;
  }
}
