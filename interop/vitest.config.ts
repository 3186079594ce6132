import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['interop/*.test.ts'],
    globalSetup: 'interop/download.ts',
    testTimeout: 1_200_000,
    maxWorkers: 1,
  },
});
