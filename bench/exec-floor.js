// The least that Node can do for a script: start a shell, and check what it prints.
import { spawn } from 'node:child_process';
import { once } from 'node:events';

for (let index = 0; index < Number(process.argv[2]); index++) {
  const shell = spawn('/bin/sh', ['-c', `echo ${index}`], { stdio: ['ignore', 'pipe', 'pipe'] });
  let output = '';
  shell.stdout.on('data', (chunk) => {
    output += chunk;
  });
  const [status] = await once(shell, 'close');
  if (status !== 0 || output !== `${index}\n`) throw new Error(`wrong output of script ${index}`);
}
