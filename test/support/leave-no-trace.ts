// Test files that share a process must leave it as they found it.
import { afterAll, vi } from 'vitest';

const folder = process.cwd();

afterAll(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
  process.chdir(folder);
});
