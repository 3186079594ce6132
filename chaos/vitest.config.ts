import { defineConfig } from 'vitest/config';

export default defineConfig({ test: { include: ['chaos/*.test.ts'], hookTimeout: 120_000 } });
