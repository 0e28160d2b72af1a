import { fieldsOf } from '../../src/mock/calls/call.ts';
import type { Mapping, Value } from '../../src/values/value.ts';
import { parseXml } from '../../src/values/xml/parse.ts';
import { NODE, type XmlNode } from '../../src/values/xml/tree.ts';

/** An XML document as fields: elements by their local names, attributes as `@name`, and text beside those as `#text`. */
export function xmlFields(text: string): Mapping | undefined {
  const markup = text.trimStart();
  if (!markup.startsWith('<')) return undefined;
  try {
    return fieldsOf(elementsIn(parseXml(markup).root));
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

function valueOfElement(element: XmlNode): Value {
  const attributes = [...element.attributes].map((one): [string, Value] => [`@${one.localName}`, one.value]);
  const children = elementsIn(element);
  const fields = [...attributes, ...children];
  const text = ownText(element).trim();
  if (fields.length === 0) return text;
  return fieldsOf(children.length > 0 && text === '' ? fields : [...fields, ['#text', text]]);
}

function ownText(element: XmlNode): string {
  let text = '';
  for (let child = element.firstChild; child; child = child.nextSibling) {
    if (child.nodeType === NODE.text) text += child.nodeValue;
  }
  return text;
}

function elementsIn(parent: XmlNode): [string, Value][] {
  const elements: [string, Value][] = [];
  for (let child = parent.firstChild; child; child = child.nextSibling) {
    if (child.nodeType === NODE.element) elements.push([child.localName, valueOfElement(child)]);
  }
  return elements;
}
