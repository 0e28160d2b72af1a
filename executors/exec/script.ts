/** The command that runs a script which has been saved at `path`. */
export function scriptCommand(script: string, path: string, platform: NodeJS.Platform): string[] {
  if (platform === 'win32') {
    const run = `$ErrorActionPreference = 'Stop'; & '${path.replaceAll("'", "''")}'; exit $LASTEXITCODE`;
    return ['powershell.exe', '-NoProfile', '-NonInteractive', '-ExecutionPolicy', 'Bypass', '-Command', run];
  }
  // The interpreter is started here, not by the kernel, so the temporary folder may be mounted `noexec`.
  const interpreter = /^#!(.*)/.exec(script)?.[1]?.trim();
  return [...(interpreter ? interpreter.split(/\s+/) : ['/bin/sh']), path];
}
