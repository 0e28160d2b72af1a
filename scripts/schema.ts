// Writes schema/ from the executors' definitions. A test fails when it is out of date.
import { mkdirSync, writeFileSync } from 'node:fs';
import { createEditorSchemas } from '../src/editor/schemas.ts';

mkdirSync('schema', { recursive: true });
for (const [name, content] of Object.entries(await createEditorSchemas())) writeFileSync(`schema/${name}`, content);
