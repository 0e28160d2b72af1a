import { entriesOf, getKey, isMapping, keysOf, type Mapping, mappingOf, type Value } from '../../../values/value.ts';
import { signatureOf, variablesIn } from '../../document/model.ts';
import { statusAssertion } from '../../request/success.ts';
import { repeatableRandom } from '../../schema/repeatable-random.ts';
import { comparableName } from '../dependencies/paths.ts';
import { namesRepeating } from '../dependencies/repeated-fields.ts';
import { creatorUndoneBy, type Group, setUpStep, type TrialContext, tearDownStep } from '../group.ts';
import { documents, onlyReads } from '../harm.ts';
import { BAD_REQUEST } from '../negative.ts';
import type { Call } from '../scenario.ts';
import { allowingUndocumented, dataKeys, KEY_OF, layered } from '../steps.ts';
import { literal } from '../text.ts';
import { type Change, changesOf } from './changes.ts';

const TOO_LARGE = ['413', '414', '431'];
/** A request that was turned away at the door says nothing of how its data is handled. */
const WAS_LET_IN = 'result.statuscode ShouldNotBeIn 401 429';
const LONG_RUN = /([a-z\d])\1{39,}/gi;

/** Requests with one value at or just past a limit. */
export const boundaryGroup: Group = {
  tag: 'boundary',
  trialsOf(call, context) {
    const { operation, plan } = call;
    if (!plan) return [];
    const random = repeatableRandom(`boundary ${signatureOf(operation)}`, context.seed);
    const options = { schemas: context.schemas, direction: 'request', withOptional: false, random } as const;
    return changesOf(operation, plan, options)
      .filter(
        (change) => !isCredential(change, call) && (context.destructive || !mayAimElsewhere(change, call, context)),
      )
      .map((change) => ({ title: `with ${change.title}`, steps: stepsFor(change, call, context) }));
  },
};

function isCredential({ location, name }: Change, { credentials }: Call): boolean {
  const carried = location === 'body' ? undefined : credentials.keys[KEY_OF[location]];
  const wanted = location === 'cookie' ? 'cookie' : name.toLowerCase();
  return isMapping(carried) && keysOf(carried).some((key) => key.toLowerCase() === wanted);
}

/** With another id, a request that writes would reach a thing that is not the suite's own. */
function mayAimElsewhere({ location, name, path }: Change, { operation }: Call, { scenario }: TrialContext): boolean {
  if (onlyReads(operation)) return false;
  if (location === 'path') return true;
  const repeating = variablesIn(operation.path).flatMap((variable) => namesRepeating(operation, variable));
  const identifying = [...scenario.ownership.idNamesOf(operation), ...repeating];
  return `${name}${path}`.split(/[.[]/).some((key) => identifying.includes(comparableName(key)));
}

function stepsFor(change: Change, call: Call, context: TrialContext): Mapping[] {
  const step = { ...requestFor(change, call, context), ...expectationOf(change, call) };
  const creator = creatorUndoneBy(call, context.scenario);
  if (creator) return afterCreating(step, call, creator, context);
  return withCleanUp(step, call, context);
}

/** The changed value takes the place of whatever the usual request has there, also of a captured or a fresh one. */
function requestFor({ location, name, path, plan }: Change, call: Call, { writer }: TrialContext): Mapping {
  const request = writer.request(call, { data: plan, isRepeated: true });
  const key = location === 'body' ? (plan.body?.key ?? 'json') : KEY_OF[location];
  const changed = dataKeys(call.operation, plan);
  // The writer fills in no deeper than the fields of an envelope, and the others of those must stay as it has them.
  const inEnvelope = location === 'body' ? /^\.([^.[]+)/.exec(path)?.slice(1) : undefined;
  const restored = withValueAt([key, name, ...(inEnvelope ?? [])].map(literal), request, changed);
  return mappingOf(entriesOf(restored).map(([one, data]) => [one, abbreviated(data)]));
}

/** `target`, with what `source` has at the end of `keys`. */
function withValueAt([key = '', ...rest]: readonly string[], target: Mapping, source: Mapping): Mapping {
  const [old, wanted] = [getKey(target, key), getKey(source, key)];
  if (wanted === undefined) return target;
  const value = rest.length > 0 && isMapping(old) && isMapping(wanted) ? withValueAt(rest, old, wanted) : wanted;
  return mappingOf([...entriesOf(target), [key, value]]);
}

function abbreviated(value: Value): Value {
  if (typeof value === 'string' && !value.includes('{')) {
    return value.replace(LONG_RUN, (run, letter) => `{{repeat ${run.length} "${letter}"}}`);
  }
  if (Array.isArray(value)) return value.map(abbreviated);
  return isMapping(value) ? mappingOf(entriesOf(value).map(([key, item]) => [key, abbreviated(item)])) : value;
}

/** Invalid data must be refused. Valid data may be, for a reason that no schema can state. */
function expectationOf({ location, name, isInvalid, isLong }: Change, { operation, dependencies }: Call): Mapping {
  const isReference = location === 'path' || dependencies.some((one) => one.location === location && one.name === name);
  const expected = [...(isInvalid ? BAD_REQUEST : []), ...(isReference ? ['404'] : []), ...(isLong ? TOO_LARGE : [])];
  return {
    ...allowingUndocumented(operation, expected),
    assertions: [statusAssertion(isInvalid ? ['4XX'] : ['2XX', '3XX', '4XX']), WAS_LET_IN],
  };
}

/** A deletion uses its thing up, so each case creates one. */
function afterCreating(deletion: Mapping, call: Call, creator: Call, context: TrialContext): Mapping[] {
  const creation = setUpStep(creator, context);
  const target = context.scenario.ownership.ownTargetOf(call.operation);
  if (target?.from === undefined) return [creation, deletion];
  const created = context.names.free('created', []);
  return [
    { ...creation, vars: { [created]: { from: target.from } } },
    layered(deletion, { path_parameters: { [literal(target.name)]: `{{.${created}}}` } }),
  ];
}

/**
 * Deletes what a POST created, also from invalid data. Only a 201 says for certain that the thing in the answer is new.
 * The captures have a step of their own, since a POST that fails its checks would keep them from the deletion.
 */
function withCleanUp(step: Mapping, call: Call, { scenario, writer, names }: TrialContext): Mapping[] {
  if (!scenario.ownership.isCreator(call.operation) || !documents(call.operation, '201')) return [step];
  const deletion = [...scenario.calls.values()].find((one) => creatorUndoneBy(one, scenario) === call);
  const target = deletion && scenario.ownership.ownTargetOf(deletion.operation);
  if (!deletion || target?.from === undefined) return [step];
  const [created, status] = [names.free('created', []), names.free('status', [])];
  const request = layered(writer.request(deletion), { path_parameters: { [literal(target.name)]: `{{.${created}}}` } });
  return [
    step,
    { vars: { [status]: { from: 'result.statuscode', default: 0 }, [created]: { from: target.from, default: '' } } },
    { ...tearDownStep(request), when: [`${status} ShouldEqual 201`, `${created} ShouldNotBeEmpty`] },
  ];
}
