import { createInterface } from 'node:readline';
import { serverMessages } from '../../messages/catalogue/server.js';
import { InvalidInputError } from '../../messages/errors.js';
import { hashPassword } from '../../server/security/passwords.js';

/** The password is no argument, which other users and the shell's history would see. */
export async function printPasswordHash(): Promise<void> {
  const terminal = process.stdin.isTTY === true;
  // With no output, nothing that is typed is shown.
  const lines = createInterface({ input: process.stdin, terminal });
  if (terminal) process.stderr.write('Password: ');
  const password = await new Promise<string>((resolve) => lines.once('line', resolve).once('close', () => resolve('')));
  lines.close();
  if (terminal) process.stderr.write('\n');
  if (password === '') throw new InvalidInputError(serverMessages.noPassword());
  console.log(await hashPassword(password));
}
