// npm also runs this in an installed copy that an application links to. That one is built, and has no source.
import { existsSync } from 'node:fs';

if (existsSync(new URL('../src', import.meta.url))) await import('./build.mjs');
