import { readFileSync } from 'node:fs';
import { join } from 'node:path';

export const packageFolder = join(import.meta.dirname, '../..');

export function ownManifest(): { version: string; devDependencies: Record<string, string> } {
  return JSON.parse(readFileSync(join(packageFolder, 'package.json'), 'utf8'));
}
