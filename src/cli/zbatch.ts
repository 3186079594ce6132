#!/usr/bin/env node
import { forkSpareServant } from '../server/fork-servant.js';

// A short job waits longest for its servant, so that starts before the commands are even loaded.
const [command, ...rest] = process.argv.slice(2);
const needsNoPlainServant = rest.some((argument) => /^(--server|--inspect|--help|-h)\b/.test(argument));
if ((command === 'run' || command === 'restart') && !needsNoPlainServant) forkSpareServant();

await import('./run-program.js');
