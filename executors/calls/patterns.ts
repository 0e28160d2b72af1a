// A pattern that no call could ever match would make `times: 0` pass for nothing, so such patterns are refused.
import { METHODS } from 'node:http';
import type { Field } from '../../src/mock/format/field.ts';
import { messageOf } from '../../src/support/errors.ts';
import { didYouMean } from '../../src/support/suggest.ts';
import { parseJson } from '../../src/values/json/parse.ts';
import { checkRule, RESERVED_NAMES, RULE_NAMES } from '../../src/values/pattern.ts';
import { compileRegex } from '../../src/values/regex.ts';
import { toText } from '../../src/values/text.ts';
import { isCollection, isMapping, type Mapping, mappingOf, type Value } from '../../src/values/value.ts';

/** The regex groups that one expectation's patterns may use, and those that they turn out to use and define. */
export interface PatternScope {
  readonly isForbidden: boolean;
  readonly groups: ReadonlySet<string>;
  readonly used: Set<string>;
  readonly defined: Set<string>;
}

interface PartScope extends PatternScope {
  /** Outside a body, where there are no keys that a rule could be taken for. */
  readonly isText?: boolean;
}

const FOR_MAPPINGS_TOO = ['$exists', '$is', '$length', '$not'];
const PATTERN_SIGNS = /[*\\#<]|\.\+|\[\^|\]\+|\$$|\{\{/;
const TEXT_OR_RULE = 'text, or a rule such as {$regexp: …}';

/** The patterns for a request or a response, without the status. */
export function readPatterns(side: Field, scope: PatternScope): Mapping {
  const parts = side.entries().filter(([key, part]) => key !== 'status' && part.isSet);
  return mappingOf(parts.map(([key, part]) => [key, readPart(key, part, scope)]));
}

function readPart(key: string, field: Field, scope: PatternScope): Value {
  if (key === 'body') return readBody(field, scope);
  if (key === 'headers' || key === 'query_params') {
    const entries = field.entries().map(([name, values]) => {
      if (certainRules(scope).includes(name))
        values.fail(`a rule goes under a name, as in ${key}: {name: {${name}: …}}`);
      readRules(values, { ...scope, isText: true });
      for (const one of values.oneOrMore()) checkTextual(one, { mayBeList: one === values });
      return [key === 'headers' ? name.toLowerCase() : name, values.value] as const;
    });
    return mappingOf(entries);
  }
  readRules(field, { ...scope, isText: true });
  checkTextual(field, { mayBeList: false });
  if (scope.isForbidden) refuseIdleBan(key, field);
  if (isMapping(field.value)) return field.value;
  if (key === 'method') return field.text().toUpperCase();
  return /^\/[^?]*$/.test(field.text())
    ? field.text()
    : field.fail('a path starts with /, and its query goes into query_params');
}

/** Refuses a method or a path that is written in some other notation, and so would forbid nothing. */
function refuseIdleBan(key: string, field: Field): void {
  if (isMapping(field.value)) {
    const isForUrl = key === 'path' && /\\\?|:\/\//.test(toText(field.value.$regexp));
    if (isForUrl) field.fail('a path has neither a host nor a query; the query goes into query_params');
  } else if (key === 'path') {
    if (PATTERN_SIGNS.test(field.text())) {
      field.fail('this path would be compared as it stands; write /users/:id for any one segment, or {$regexp: …}');
    }
  } else if (!METHODS.includes(field.text().toUpperCase())) {
    const advice =
      didYouMean(field.text(), METHODS) ?? 'leave it out for any, or write {$regexp: …} for several or a rare one';
    field.fail(`"${field.text()}" is no known method; ${advice}`);
  }
}

/** A JSON body is recorded as data, so a text that spells one is read as data too. */
function readBody(field: Field, scope: PatternScope): Value {
  const json = typeof field.value === 'string' ? parseJson(field.value) : undefined;
  const body = isCollection(json) ? field.with(json) : field;
  readRules(body, scope);
  return body.value;
}

/** Outside a body there is only text, which no mapping but one of rules can match. */
function checkTextual(field: Field, { mayBeList }: { mayBeList: boolean }): void {
  if (!isCollection(field.value)) return;
  if (Array.isArray(field.value) || field.keys().length === 0) field.expected(TEXT_OR_RULE);
  for (const [key, argument] of field.entries()) checkTextualRule(key, argument, { mayBeList });
}

function checkTextualRule(key: string, argument: Field, { mayBeList }: { mayBeList: boolean }): void {
  if (!RULE_NAMES.includes(key)) refuseRule(key, argument);
  if (key === '$contains' || key === '$every') {
    if (!mayBeList) argument.fail(`${key} looks into a list; for a part of a text, write {$regexp: …}`);
    for (const item of key === '$every' ? [argument] : argument.items()) checkTextual(item, { mayBeList: false });
  } else if (key === '$not') {
    checkTextual(argument, { mayBeList });
  } else if (key === '$is' && argument.value !== 'string' && !(mayBeList && argument.value === 'array')) {
    argument.fail('outside a body there is only text; for digits, write {$regexp: …}');
  }
}

/**
 * The names that are taken for rules before any call is seen. A body may hold `$gt` as a key, with any value.
 * But in a forbidden call, a malformed rule would pass unnoticed.
 */
function certainRules({ isForbidden, isText }: PartScope): readonly string[] {
  return isForbidden || isText ? RULE_NAMES : RESERVED_NAMES;
}

/** Checks every rule now, since no call may come to try it, and notes its groups in the scope. */
function readRules(field: Field, scope: PartScope): void {
  if (Array.isArray(field.value)) for (const item of field.items()) readRules(item, scope);
  if (!isMapping(field.value)) return;
  if (/^Should[A-Z]/.test(toText(field.value.matcher))) {
    field.fail(`"matcher" belongs to mocks; here, write ${TEXT_OR_RULE}`);
  }
  const rules = certainRules(scope);
  for (const [key, inner] of field.entries()) {
    if (rules.includes(key)) readRule(key, inner, scope);
    else checkPlainKey(key, inner, scope);
    // What must not match defines no groups.
    readRules(inner, key === '$not' ? { ...scope, defined: new Set() } : scope);
  }
  checkRulesBesideKeys(field, rules);
}

/** JSON may have a key that starts with `$`. But in a forbidden call, a misspelt rule would pass unnoticed. */
function checkPlainKey(key: string, field: Field, { isForbidden }: PatternScope): void {
  if (key.startsWith('$') && (isForbidden || didYouMean(key, RESERVED_NAMES))) refuseRule(key, field);
  if (isForbidden && /\[[*?]|\.\*/.test(key)) {
    field.fail('a key takes no wildcard; for any item of a list, write {$contains: […]}');
  }
}

function checkRulesBesideKeys(field: Field, rules: readonly string[]): void {
  const rule = field.keys().find((key) => rules.includes(key) && !FOR_MAPPINGS_TOO.includes(key));
  const plain = field.keys().find((key) => !RULE_NAMES.includes(key));
  if (field.get('$exists').value === false && field.keys().length > 1)
    field.fail('nothing can both be absent and match more');
  if (rule && plain) field.get(plain).fail(`nothing can both match ${rule} and have the key "${plain}"`);
}

function readRule(key: string, argument: Field, { groups, used, defined }: PatternScope): void {
  if (key === '$ref') {
    const name = argument.text();
    const advice = didYouMean(name, groups) ?? `write (?<${name}>…) in the $regexp of one`;
    if (!groups.has(name)) argument.fail(`no earlier call defines the group "${name}"; ${advice}`);
    used.add(name);
    return;
  }
  try {
    checkRule(key, argument.value);
  } catch (error) {
    argument.fail(messageOf(error));
  }
  if (key === '$regexp') for (const name of compileRegex(argument.text()).groupNames) defined.add(name);
}

function refuseRule(key: string, field: Field): never {
  return field.fail(
    `unknown rule "${key}"; ${didYouMean(key, RULE_NAMES) ?? `the rules are ${RULE_NAMES.join(', ')}`}`,
  );
}
