// The xpath package parses and evaluates. Its syntax tree is used directly, to tell at which step a path ends.
import { lazyPackage } from '../../support/lazy.ts';
import { NODE, XmlDocument, type XmlNode } from './tree.ts';

export interface Step {
  readonly axis: number;
  readonly nodeTest: NodeTest;
  readonly predicates: readonly object[];
}

interface NodeTest {
  /** Set in a test for a name. `localName` is missing in `prefix:*`. */
  readonly prefix?: string | null;
  readonly localName?: string;
  matches(node: XmlNode): boolean;
}

interface Engine {
  parse(text: string): { expression: { expression: { locationPath?: { steps: Step[] } } } };
  XNodeSet: { prototype: NodeSet };
  XPathContext: new () => object;
  PathExpr: { applySteps(steps: readonly Step[], context: object, nodes: readonly XmlNode[]): XmlNode[] };
  Step: (new () => Step) & { ATTRIBUTE: number; NAMESPACE: number; CHILD: number };
  FunctionCall: new () => { evaluate(context: object): unknown };
  VariableReference: new () => object;
}

interface NodeSet {
  nodes: XmlNode[];
  size: number;
  tree: unknown;
  addArray(nodes: readonly XmlNode[]): void;
}

const xpath = lazyPackage<Engine>('xpath');

function engine(): Engine {
  const loaded = xpath();
  loaded.XNodeSet.prototype.addArray = addAll;
  return loaded;
}

/** The package's own compares each node with all before it, which takes seconds for a predicate over 50,000 items. */
function addAll(this: NodeSet, nodes: readonly XmlNode[]): void {
  this.nodes = [...new Set(this.nodes.concat(nodes))];
  this.size = this.nodes.length;
  this.tree = null;
}

/** Parses a location path. It also throws for what the package would notice only once a node came to it. */
export function parseSteps(text: string): Step[] {
  const { parse, Step, FunctionCall, VariableReference } = engine();
  const { expression } = parse(text).expression;
  if (!expression.locationPath) throw new Error('it must select nodes; leave comparing to the operator');
  const parts = partsIn(expression);
  if (parts.some((part) => part instanceof VariableReference)) throw new Error('it has no variables; use a template');
  const steps = parts.filter((part) => part instanceof Step);
  if (steps.some(({ axis }) => axis === Step.NAMESPACE))
    throw new Error('in place of namespace::, use namespace-uri()');
  if (steps.some(({ axis }) => axis < 0)) throw new Error('there is no such axis');
  for (const { nodeTest } of steps) {
    if (nodeTest.prefix !== undefined) nodeTest.matches = (node) => hasName(node, nodeTest);
  }
  // A call on an empty document shows an unknown function, and arguments of the wrong number or kind.
  const empty = contextAt(new XmlDocument({ isHtml: false }).root);
  for (const part of parts) if (part instanceof FunctionCall) part.evaluate(empty);
  return expression.locationPath.steps;
}

/** The nodes that the steps lead to, each once, in no order. */
export function applySteps(steps: readonly Step[], from: readonly XmlNode[]): readonly XmlNode[] {
  if (!from[0]) return [];
  const context = contextAt(from[0].document.root);
  return steps.reduce((nodes, step) => [...new Set(engine().PathExpr.applySteps([step], context, nodes))], from);
}

/** The steps of the paths inside a step's predicates. */
export function stepsInPredicates({ predicates }: Step): Step[] {
  return partsIn(predicates).filter((part) => part instanceof engine().Step);
}

export function isAlong(axis: 'ATTRIBUTE' | 'CHILD', step: Step): boolean {
  return step.axis === engine().Step[axis];
}

export function isNamed({ nodeType }: XmlNode): boolean {
  return nodeType === NODE.element || nodeType === NODE.attribute;
}

/** Unlike in plain XPath 1.0, a name without a prefix matches in any namespace. */
function hasName(node: XmlNode, { prefix, localName }: NodeTest): boolean {
  if (!isNamed(node)) return false;
  const { isHtml, namespaces } = node.document;
  if (isHtml) {
    const [actual, wanted] = prefix ? [node.nodeName, `${prefix}:${localName}`] : [node.localName, localName];
    return actual.toLowerCase() === wanted?.toLowerCase();
  }
  if (localName !== undefined && localName !== node.localName) return false;
  return !prefix || namespaces.get(prefix)?.has(node.namespaceURI) === true;
}

function contextAt(root: XmlNode): object {
  const place = { contextNode: root, expressionContextNode: root, virtualRoot: root };
  return Object.assign(new (engine().XPathContext)(), place, { contextPosition: 1, contextSize: 1 });
}

function partsIn(part: unknown): object[] {
  return typeof part === 'object' && part !== null ? [part, ...Object.values(part).flatMap(partsIn)] : [];
}
