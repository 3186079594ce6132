import type { Readable } from 'node:stream';
import { hidePasswords } from '../../messages/hide-passwords.js';
import { readLines } from './read-lines.js';

const LONGEST_LINE = 8192;

/** Gives a function that logs what is left of an unfinished line. */
export function logLines(stream: Readable, log: (line: string) => void): () => void {
  const endLine = readLines(stream, (line) => log(hidePasswords(line)), LONGEST_LINE);
  return () => {
    stream.destroy();
    endLine();
  };
}
