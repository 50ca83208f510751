/**
 * `exports` cannot ask whether a file exists, but `#library` is looked up in the nearest package.json. A build writes
 * one into this folder, which names built.js. Until then the root's applies, which builds on first use.
 */
export * from "#library";
