import { test } from 'vitest';
import { checkZosPath } from './language-environment.js';

test('the z/OS path makes 64-bit and 31-bit calls on a big-endian machine', () =>
  checkZosPath('s390x-linux-gnu-gcc', [], ['qemu-s390x', '-L', '/usr/s390x-linux-gnu']));
