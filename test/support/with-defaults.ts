import { Project, suiteOf } from './krait.ts';

/** Runs steps in a suite that gives their type these defaults. They are asked for late, when the server is up. */
export function withDefaults(type: string, defaults: () => object) {
  const projectOf = (steps: string, files: Record<string, string>) =>
    new Project({ 's.yml': `${suiteOf(steps)}defaults: ${JSON.stringify({ [type]: defaults() })}\n`, ...files });
  return {
    passes: (steps: string, files = {}) => projectOf(steps, files).passes(['s.yml', '--strict']),
    warns: (steps: string) => projectOf(steps, {}).passes(['s.yml']),
    fails: (steps: string, files = {}) => projectOf(steps, files).fails(['s.yml']),
  };
}
