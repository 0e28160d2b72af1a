import type { Options } from '../config/settings.ts';
import type { Schema } from '../contract/schema.ts';

// The keys that the runner itself reads, described for editors. Those of step types come from the executors.

type Keys = Record<string, Schema>;

const ref = (name: string, description: string): Schema => ({ $ref: `#/definitions/${name}`, description });
const text = (description: string): Schema => ({ type: 'string', description });
const flag = (description: string): Schema => ({ type: 'boolean', description });
const mapping = (description: string): Schema => ({ type: 'object', description });
const texts = (description: string): Schema => ({ type: 'array', items: { type: 'string' }, description });
const textOrTexts = (description: string): Schema => ({ ...texts(description), type: ['string', 'array'] });
const duration = (description: string): Schema => ({
  type: 'string',
  pattern: String.raw`^(\d*\.?\d+(ms|s|m|h)?)?$`,
  description: `${description} In seconds, or with a unit: 250ms, 2s, 1m.`,
});

const foreignTemplates = flag('Its unknown templates are meant for another program, and draw no warning.');

const REPEATS_AND_CONDITIONS: Keys = {
  range: { type: ['array', 'object', 'integer', 'string'], description: 'Runs it once for each item, as {{.value}}.' },
  range_file: text('The same for the rows of a CSV, JSON, JSON Lines or YAML file.'),
  when: ref('conditions', 'Runs it only if all these assertions on variables hold.'),
  skip: {
    type: ['boolean', 'string', 'array'],
    items: { $ref: '#/definitions/assertion' },
    description: 'True or a reason skips it. With a list, it runs only if those assertions hold.',
  },
};

export const CONTEXT_KEYS: Keys = {
  name: text('Shown in reports.'),
  description: text('Shown in reports.'),
  version: text('Accepted and ignored.'),
  vars: mapping('Variables, read as {{.name}}.'),
  secrets: texts('Names of variables and captures whose values are hidden in all output.'),
  tags: textOrTexts('Tags for all its cases, for --tag and --skip-tag.'),
  defaults: ref('defaults', 'Keys for every step, by step type.'),
  before: ref('steps', 'Steps that run once, first. Every case sees their captures.'),
  before_each: ref('steps', 'Steps that run before each case.'),
  after_each: ref('steps', 'Steps that run after each case, even if it failed.'),
  after: ref('steps', 'Steps that run once, last, whatever happened.'),
  foreign_templates: foreignTemplates,
};

export const SUITE_KEYS: Keys = {
  ...CONTEXT_KEYS,
  parallel: flag('Its cases are independent, and may overlap under --jobs.'),
  exclusive: flag('It never runs beside another suite.'),
  testcases: { type: 'array', items: { $ref: '#/definitions/case' }, description: 'The cases.' },
};

export const CASE_KEYS: Keys = {
  name: text("Its slug addresses the case's captures: {{.sign-in.token}}."),
  id: text('Goes into reports.'),
  description: text('For the reader.'),
  tags: textOrTexts('For --tag and --skip-tag.'),
  only: flag('Run only such cases. Refused in CI.'),
  vars: mapping('Variables for this case only.'),
  ...REPEATS_AND_CONDITIONS,
  steps: ref('steps', 'The steps, in order.'),
};

export const CAPTURE_KEYS: Keys = {
  from: text('A path into the result, such as result.bodyjson.id.'),
  regex: text('Keeps the last group of the first match of this Go pattern.'),
  default: { description: 'The value when the path leads nowhere.' },
  first: { type: 'boolean', description: 'Takes the first of a list of matches.' },
  collect: { type: 'boolean', description: "Under range, gives the list of all items' values." },
};

export const STEP_KEYS: Keys = {
  name: { description: 'Shown under -v and in failures.' },
  assertions: ref('assertions', 'Checks on the result, such as: result.statuscode ShouldEqual 200'),
  vars: ref('captures', 'Parts of the result to keep for later steps.'),
  ...REPEATS_AND_CONDITIONS,
  strength_ignore: textOrTexts('Fields that --strength leaves alone, such as items[*].updatedAt.'),
  retry: { type: 'integer', description: 'How many more attempts a failed step gets.' },
  retry_if: ref('conditions', 'Tries again only while these assertions hold.'),
  delay: duration('The pause between attempts.'),
  timeout: duration('Stops an attempt after this long.'),
  info: { description: 'A text or a list of texts, shown under -v and when the case fails.' },
  expect_error: flag('The step must fail to run. Assertions see the message in result.err.'),
};

export const USER_EXECUTOR_KEYS: Keys = {
  executor: text('The name that steps use as their type. One that starts with Should is an operator.'),
  name: text('For the reader.'),
  description: text('For the reader.'),
  input: mapping('The inputs with their defaults, read as {{.input.name}}.'),
  steps: ref('steps', 'The steps, in order.'),
  output: { description: "Becomes the calling step's result." },
  foreign_templates: foreignTemplates,
};

export const VENOMRC_KEYS: Keys = {
  variables: texts('Variables for every suite, each name=value.'),
  variables_files: texts('YAML files of variables. A later one beats an earlier.'),
  secrets: texts('Names of variables whose values are hidden in all output.'),
};

export const SETTING_DESCRIPTIONS: Record<keyof Options, string> = {
  format: 'The format of the reports in output_dir.',
  output_dir: 'A folder for one report of each suite.',
  lib_dir: 'More folders with user executors and plugins, separated as in PATH.',
  stop_on_failure: 'Skip the rest of a suite after its first failure.',
  html_report: 'Write test_results.html.',
  strict: 'Make every warning a failure.',
  foreign_templates: 'Unknown templates in every suite are meant for another program, and draw no warning.',
  verbosity: '1 shows steps and writes venom.log, 2 adds dumps, 3 a CPU profile.',
  seed: 'Draw the same random values in every run.',
  min_coverage: 'Fail a run that calls fewer than this percentage of the operations in its OpenAPI documents.',
  strength: 'Show which changes to the results no assertion would notice.',
  min_strength: 'The same, and fail a run in which fewer than this percentage of the changes are noticed.',
  env_file: 'Files of NAME=value lines, which add to the environment.',
  update_snapshots: 'Write the snapshots that are missing or differ.',
  tag: 'Run only cases with one of these tags.',
  skip_tag: 'Leave out cases with one of these tags.',
  grep: 'Run only cases whose name matches this Go pattern.',
  jobs: 'How many suites run at once: a number, or auto.',
  shard: 'Run only one share of the suites: I/N.',
  report: 'Reports of the whole run, each FORMAT or FORMAT:FILE.',
  show_credentials: 'Do not hide credentials that no suite declares as secrets.',
  retries: 'Run a failed case again, up to this many times.',
  fail_on_flaky: 'Fail the run if a case passed only when it was run again.',
  last_failed: 'Run only the cases that failed in the previous run from this folder.',
  timeout: 'End the whole run after this long: seconds, or a time such as 10m.',
  profile: 'The profile to lay over the rest of this file, unless --profile names another.',
  watch_path: 'With --watch, more files, folders and globs whose change runs every suite.',
};
