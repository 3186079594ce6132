import type { Readable } from 'node:stream';
import { hidePasswords } from '../../messages/hide-passwords.js';

const LONGEST_LINE = 8192;

/** Gives a function that logs what is left of an unfinished line. */
export function logLines(stream: Readable, log: (line: string) => void): () => void {
  let pending = '';
  const emit = (line: string) => log(hidePasswords(line.replace(/\r$/, '')));
  stream.setEncoding('utf8').on('data', (text: string) => {
    const lines = (pending + text).split('\n');
    pending = lines.pop() ?? '';
    for (const line of lines) emit(line);
    for (; pending.length > LONGEST_LINE; pending = pending.slice(LONGEST_LINE)) emit(pending.slice(0, LONGEST_LINE));
  });
  return () => {
    stream.destroy();
    if (pending !== '') emit(pending);
  };
}
