export const DEFAULT_SHELL = '/bin/sh';

const SHELL = /(?:^|[/\s])(?:a|ba|da|k|mk|z)?sh(?:\s|$)/;
// It is all on one line, to keep line numbers.
const ERREXIT = [
  'set -e; ',
  // Some shells lack pipefail, and end at an option that they do not know.
  'if (set -o pipefail) 2>/dev/null; then set -o pipefail; fi; ',
  // Unlike the others, bash would go on inside $(…).
  'shopt -s inherit_errexit 2>/dev/null || true; ',
].join('');

/** Makes a shell script stop at its first failing command. A script for another program stays as it is. */
export function withErrexit(script: string, platform: NodeJS.Platform): string {
  const isForShell = platform !== 'win32' && SHELL.test(readInterpreter(script));
  return isForShell ? ERREXIT + script : script;
}

/** The command that runs a script which has been saved at `path`. */
export function scriptCommand(script: string, path: string, platform: NodeJS.Platform): string[] {
  if (platform === 'win32') {
    const run = `$ErrorActionPreference = 'Stop'; & '${path.replaceAll("'", "''")}'; exit $LASTEXITCODE`;
    return ['powershell.exe', '-NoProfile', '-NonInteractive', '-ExecutionPolicy', 'Bypass', '-Command', run];
  }
  // The interpreter is started here, not by the kernel, so the temporary folder may be mounted `noexec`.
  return [...readInterpreter(script).split(/\s+/), path];
}

function readInterpreter(script: string): string {
  return /^#!(.*)/.exec(script)?.[1]?.trim() || DEFAULT_SHELL;
}
