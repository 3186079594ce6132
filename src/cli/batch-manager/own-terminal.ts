import { createWriteStream, existsSync } from 'node:fs';
import { constants } from 'node:os';
import { resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { cliMessages } from '../../messages/catalogue/cli.js';
import { FileError } from '../../messages/errors.js';
import { formatMessage } from '../../messages/message.js';
import { printable } from '../../messages/printable.js';
import { formatDate } from '../../repository/liberty-json.js';
import type { Terminal } from '../../server/batch-manager/command.js';
import { rewriteInPlace } from '../../streams/files/file-io.js';
import { printAll } from '../output.js';
import { readGivenFile } from '../remote/access.js';

const SHUTDOWN_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

const stamped = (text: string): string => `[${formatDate(new Date())}] ${printable(text)}`;

/** This process's own output, files and signals. */
export const ownTerminal: Terminal = {
  program: 'batchManager',
  say: (message) => console.log(stamped(formatMessage(message))),
  warn: (message) => console.error(stamped(formatMessage(message))),
  fail: (text) => console.error(stamped(`Error: ${text}`)),
  note: (text) => console.error(printable(text)),
  print: printAll,
  exists: existsSync,
  read: readGivenFile,

  async save(name, chunks) {
    const file = resolve(name);
    await pipeline(chunks, createWriteStream(file)).catch((error: Error) => {
      throw 'syscall' in error ? new FileError(cliMessages.cannotWrite(file, error.message)) : error;
    });
    return file;
  },

  saveToken: async (file, text) => rewriteInPlace(file, text),

  async interruptible(work, onSignal) {
    const shutDown = async (signal: (typeof SHUTDOWN_SIGNALS)[number]) => {
      await onSignal();
      process.exit(128 + constants.signals[signal]);
    };
    for (const signal of SHUTDOWN_SIGNALS) process.once(signal, shutDown);
    try {
      return await work();
    } finally {
      for (const signal of SHUTDOWN_SIGNALS) process.off(signal, shutDown);
    }
  },
};
