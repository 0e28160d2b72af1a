import { messageOf } from '../../support/errors.ts';
import { didYouMean } from '../../support/suggest.ts';
import { parseJson } from '../../values/json/parse.ts';
import { isMapping, type Value } from '../../values/value.ts';
import type { MockContext } from '../format/context.ts';
import { parseData } from '../format/document.ts';
import { Field } from '../format/field.ts';
import { type Reply, readReply } from '../format/reply.ts';
import type { ReceivedRequest } from '../http/received-request.ts';
import { compileGoTemplate } from './go-template.ts';
import { compileLua } from './lua.ts';

type Script = (request: ReceivedRequest) => Promise<Value>;
type Engine = (script: string, context: MockContext) => Script;

const goTemplateEngine = (parse: (text: string) => Value): Engine => {
  return (script, context) => {
    const render = compileGoTemplate(script, context);
    return async (request) => parse(render(request));
  };
};

const ENGINES = new Map<string, Engine>([
  ['go_template', goTemplateEngine(parseData)],
  ['go_template_yaml', goTemplateEngine(parseData)],
  ['go_template_json', goTemplateEngine(parseStrictJson)],
  ['lua', compileLua],
]);

export function readDynamicResponse(field: Field, context: MockContext): (request: ReceivedRequest) => Promise<Reply> {
  field.allowOnly(['engine', 'script']);
  const script = compile(field, context);
  return async (request) => {
    const result = new Field(await script(request), () => {});
    if (!isMapping(result.value)) throw new Error('the script must give a mapping with status, headers or body');
    return readReply(result);
  };
}

function compile(field: Field, context: MockContext): Script {
  const [name, text] = [field.get('engine').text(), field.get('script').text()];
  const engine = ENGINES.get(name);
  if (!engine) {
    const advice = didYouMean(name, ENGINES.keys()) ?? `the engines are ${[...ENGINES.keys()].join(', ')}`;
    return field.get('engine').fail(`unknown engine "${name}"; ${advice}`);
  }
  if (text.trim() === '') field.fail('a dynamic_response needs a script');
  try {
    return engine(text, context);
  } catch (error) {
    return field.get('script').fail(messageOf(error));
  }
}

function parseStrictJson(text: string): Value {
  const parsed = parseJson(text);
  // The output is left whole: reports cut it, once its secrets are hidden.
  if (parsed === undefined) throw new Error(`the template did not give valid JSON: ${text.trim()}`);
  return parsed;
}
