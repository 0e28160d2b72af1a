import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { FileDescriptorProto } from '@bufbuild/protobuf/wkt';
import type Parser from 'protobufjs';
import { InputError, type StepContext, type TextFile } from '../../src/contract/executor.ts';
import { messageOf } from '../../src/support/errors.ts';
import { lazyPackage } from '../../src/support/lazy.ts';
import { type DefinitionSource, fullName } from './catalog.ts';
import { describeFile } from './descriptors.ts';
import type { Libraries } from './libraries.ts';

const protobuf = lazyPackage<typeof Parser>('protobufjs');

/** Reads a file and all that it imports. An import that is not found matters only if one of its types is needed. */
export function readProtoFiles(
  path: string,
  importPaths: readonly string[],
  libraries: Libraries,
  context: StepContext,
): DefinitionSource {
  const parser = protobuf();
  const first = resolve(context.workdir, path);
  const roots = [...importPaths, dirname(first), '.'].map((folder) => resolve(context.workdir, folder));
  const paths = new Set([first]);
  const notFound = new Set<string>();
  const files: FileDescriptorProto[] = [];
  for (const next of paths) {
    const file = context.readText(next, 'proto');
    const parsed = parse(file, parser);
    files.push(describeFile(file, parsed, libraries));
    for (const name of [...(parsed.imports ?? []), ...(parsed.weakImports ?? [])]) {
      if (name.startsWith('google/protobuf/')) continue;
      const found = roots.map((root) => resolve(root, name)).find(existsSync);
      if (found) paths.add(found);
      else notFound.add(name);
    }
  }

  const hint = notFound.size > 0 ? `"import_paths" does not lead to ${[...notFound].join(', ')}` : undefined;
  return {
    filesFor: async () => files,
    serviceNames: async () => files.flatMap((file) => file.service.map(({ name }) => fullName(file.package, name))),
    missingError: (what, place, advice = hint) =>
      new InputError(`${path} has no ${what}${advice ? `; ${advice}` : ''}`, place),
  };
}

function parse({ path, text: written }: TextFile, parser: typeof Parser): Parser.IParserResult {
  const text = written.replace(/\r\n?/g, '\n');
  try {
    return parser.parse(text, { keepCase: true });
  } catch (error) {
    const [, cause = messageOf(error), line = '1'] = /^(.*) \(line (\d+)\)$/s.exec(messageOf(error)) ?? [];
    const lines = text.trimEnd().split('\n').slice(0, Number(line));
    const end = lines.join('\n').length;
    const start = end - (lines.at(-1) ?? '').trimStart().length;
    throw new InputError(`invalid .proto file: ${cause}`, { file: { path, text }, start, end });
  }
}
