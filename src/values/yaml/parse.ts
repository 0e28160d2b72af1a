import type { Document, YAMLError } from 'yaml';
import { TOO_DEEP, TreeBuilder } from './build.ts';
import { joinUnderIndentedNodes } from './leniency.ts';
import { Mask } from './mask.ts';
import { yaml } from './package.ts';
import { readQuickly } from './quick.ts';
import type { YamlNode, YamlProblem } from './tree.ts';

// Scalars get their types in `scalar.ts`, and duplicate keys are found in `build.ts`.
const OPTIONS = { schema: 'failsafe', uniqueKeys: false, prettyErrors: false, resolveKnownTags: false } as const;

const NO_COLON = 'expected "key: value" here; check the indentation and the colon';
const PLAINER_MESSAGES: Partial<Record<YAMLError['code'], string>> = {
  BLOCK_AS_IMPLICIT_KEY: 'a value that holds ": " needs quotes, or the next line is indented too far',
  MULTILINE_IMPLICIT_KEY: NO_COLON,
  RESOURCE_EXHAUSTION: TOO_DEEP,
  TAB_AS_INDENT: 'indent with spaces, not tabs',
};

export interface ParsedYaml<Origin> {
  /** Missing when the text has an error. */
  readonly root?: YamlNode<Origin>;
  readonly problems: readonly YamlProblem[];
}

/** Parses the first document of a text in which `{{ … }}` may stand anywhere. Every node is tagged with `source`. */
export function parseYaml<Origin>(text: string, source: Origin): ParsedYaml<Origin> {
  const root = readQuickly(text, source);
  return root ? { root, problems: [] } : parseFully(text, source);
}

export function parseFully<Origin>(text: string, source: Origin): ParsedYaml<Origin> {
  const mask = Mask.for(text);
  const [document, ...others] = parseLeniently(text, mask);
  // Only the first error is reported, since later ones mostly follow from it.
  const error = document && firstError(document);
  if (error) return { problems: [noBreakSpaceNear(error, text) ?? toProblem(error, mask)] };

  const builder = new TreeBuilder(source, mask);
  const root = builder.build(document?.contents ?? null, 0);
  const problems = [...builder.problems, ...others.filter(hasContent).slice(0, 1).map(ignoredDocument)];
  return problems.some(({ severity }) => severity === 'error') ? { problems } : { root, problems };
}

function parseLeniently(text: string, mask: Mask): Document.Parsed[] {
  const masked = mask.hideTemplates(text);
  const documents = yaml().parseAllDocuments(masked, OPTIONS);
  const joined = documents[0] && firstError(documents[0]) ? joinUnderIndentedNodes(masked, mask) : masked;
  return joined === masked ? documents : yaml().parseAllDocuments(joined, OPTIONS);
}

function firstError(document: Document): YAMLError | undefined {
  // Venom accepts a comment that touches a closing quote or bracket, and the parser reads it rightly.
  const errors = document.errors.filter(({ message }) => !message.startsWith('Comments must be separated'));
  return errors.toSorted((a, b) => a.pos[0] - b.pos[0])[0];
}

function toProblem({ code, message, pos: [start, end] }: YAMLError, mask: Mask): YamlProblem {
  const plainer = message.startsWith('Implicit map keys need') ? NO_COLON : PLAINER_MESSAGES[code];
  const cause = plainer ?? mask.restore(message.charAt(0).toLowerCase() + message.slice(1));
  return { severity: 'error', message: `invalid YAML: ${cause}`, start, end };
}

/** Text pasted from a web page often has no-break spaces, which look just like spaces. */
function noBreakSpaceNear({ pos: [from, to] }: YAMLError, text: string): YamlProblem | undefined {
  const pattern = /(?<=^[ -]*|^[ -]*[\w.-]+:)\u00a0/gm;
  pattern.lastIndex = text.lastIndexOf('\n', from - 1) + 1;
  const start = pattern.exec(text)?.index;
  if (start === undefined || start > to) return undefined;
  return { severity: 'error', message: 'invalid YAML: this is a no-break space, not a space', start, end: start + 1 };
}

function hasContent({ contents }: Document.Parsed): boolean {
  return contents !== null && !(yaml().isScalar(contents) && contents.source === '');
}

function ignoredDocument({ range: [start] }: Document.Parsed): YamlProblem {
  return { severity: 'warning', message: 'only the first YAML document of a file is read', start, end: start + 3 };
}
