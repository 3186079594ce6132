import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, run } from './run.mjs';

run(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json']);
await import('./pack-modules.mjs');
await import('./build-web.mjs');

const { bin } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
for (const command of Object.values(bin)) chmodSync(join(root, command), 0o755);
