// esbuild's options for code that runs in Node.

export const FOR_NODE = { platform: 'node', target: 'node20.19' };

/** Less to read at the start. Names stay, for profiles. */
export const COMPACT = { minifyWhitespace: true, lineLimit: 200 };

/** Only CommonJS can have a compile cache on Node 20, and only CommonJS loads without awaiting in every host. */
export const AS_COMMONJS = {
  ...FOR_NODE,
  format: 'cjs',
  // Code from a compile cache cannot call `import()`.
  supported: { 'dynamic-import': false },
  // `createRequire`, its only user, also takes a path.
  define: { 'import.meta.url': '__filename' },
};
