import { messageOf } from '../../support/errors.ts';
import { didYouMean } from '../../support/suggest.ts';
import { parseJson } from '../../values/json/parse.ts';
import { isMapping, type Value } from '../../values/value.ts';
import type { Surroundings } from '../definition.ts';
import { parseData } from '../format/document.ts';
import { Field } from '../format/field.ts';
import { type Reply, readReply } from '../format/reply.ts';
import type { Received } from '../http/received-request.ts';
import { compileGoTemplate } from './go-template.ts';
import { compileLua } from './lua.ts';

type Script = (request: Received) => Promise<Value>;
type Engine = (script: string, surroundings: Surroundings) => Script;

const goTemplateGiving = (parse: (text: string) => Value): Engine => {
  return (script, surroundings) => {
    const render = compileGoTemplate(script, surroundings);
    return async (request) => parse(render(request));
  };
};

const ENGINES = new Map<string, Engine>([
  ['go_template', goTemplateGiving(parseData)],
  ['go_template_yaml', goTemplateGiving(parseData)],
  ['go_template_json', goTemplateGiving(parseStrictJson)],
  ['lua', compileLua],
]);

export function readDynamicResponse(field: Field, surroundings: Surroundings): (request: Received) => Promise<Reply> {
  field.allowOnly(['engine', 'script']);
  const script = compile(field, surroundings);
  return async (request) => {
    const result = new Field(await script(request), () => {});
    if (!isMapping(result.value)) throw new Error('the script must give a mapping with status, headers or body');
    return readReply(result);
  };
}

function compile(field: Field, surroundings: Surroundings): Script {
  const [name, text] = [field.get('engine').text(), field.get('script').text()];
  const engine = ENGINES.get(name);
  if (!engine) {
    const advice = didYouMean(name, ENGINES.keys()) ?? `the engines are ${[...ENGINES.keys()].join(', ')}`;
    return field.get('engine').fail(`unknown engine "${name}"; ${advice}`);
  }
  if (text.trim() === '') field.fail('a dynamic_response needs a script');
  try {
    return engine(text, surroundings);
  } catch (error) {
    return field.get('script').fail(messageOf(error));
  }
}

function parseStrictJson(text: string): Value {
  const parsed = parseJson(text);
  if (parsed === undefined) throw new Error(`the template did not give valid JSON: ${text.trim().slice(0, 200)}`);
  return parsed;
}
