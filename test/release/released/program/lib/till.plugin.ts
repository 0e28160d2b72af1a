import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  defineExecutor,
  type Plugin,
  type PluginAssertion,
  type PluginContext,
  type PluginExecutor,
  type PluginHelper,
  type PluginReporter,
} from 'krait-runner';

function openTill({ resource, workdir }: PluginContext) {
  return resource('till', {
    scope: 'run',
    open: async () => ({ sales: 0 }),
    close: async ({ sales }) => appendFileSync(join(workdir, 'till.log'), `closed after ${sales} sales\n`),
  });
}

const sell: PluginExecutor<{ net: number }> = defineExecutor<{ net: number }>({
  name: 'sell',
  description: 'Adds the tax to a price.',
  input: { type: 'object', required: ['net'], properties: { net: { type: 'number' } } },
  defaultAssertions: ['result.gross ShouldBeEven'],
  async run({ net }, context) {
    context.signal.throwIfAborted();
    context.hide('pin-4711');
    context.explain(() => ['the till was opened with pin-4711']);
    if (net === 0) context.warn('nothing is sold', 'net');
    const till = await openTill(context);
    till.sales += 1;
    return { gross: net + (net * Number(context.variable('tax.percent'))) / 100, currency: context.env.CURRENCY };
  },
});

const ShouldBeEven: PluginAssertion = (actual: number) => actual % 2 === 0 || 'an even number';

const cents: PluginHelper = (euros: number) => Math.round(euros * 100);

const verdicts: PluginReporter = {
  name: 'verdicts',
  extension: 'md',
  report: ({ test_suites: suites }) =>
    suites.flatMap(({ testcases }) => testcases.map(({ name, status }) => `${name}: ${status}\n`)).join(''),
};

export default {
  executors: [sell],
  assertions: { ShouldBeEven },
  helpers: { cents },
  reporters: [verdicts],
} satisfies Plugin;
