#!/usr/bin/env node
// Runs command-line.ts, as scripts/bundle.mjs has joined it with all that it imports.
await import(new URL('../../bundle/command-line.js', import.meta.url).href);
