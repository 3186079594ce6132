#!/usr/bin/env node
import { ownOutput } from '../compute-grid/output.js';
import { wsgrid } from './wsgrid.js';

const [cancel, abandon] = [new AbortController(), new AbortController()];
let cancelledAt = 0;
/** A signal to a process group can reach us twice, directly and through a wrapper that passes it on. */
const SAME_SIGNAL_MS = 1000;

for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
  process.on(signal, () => {
    if (!cancel.signal.aborted) cancelledAt = performance.now();
    (performance.now() - cancelledAt > SAME_SIGNAL_MS ? abandon : cancel).abort(signal);
  });
}

process.exitCode = await wsgrid(process.argv.slice(2), ownOutput(), { cancel: cancel.signal, abandon: abandon.signal });

// Output that nobody reads keeps the process alive.
if (abandon.signal.aborted) process.exit();
abandon.signal.addEventListener('abort', () => process.exit());
