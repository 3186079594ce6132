import { createRequire } from 'node:module';
import type Pg from 'pg';

/**
 * Where there is no `navigator`, as in Node.js 20, pg makes a `Response` to learn whether it runs on Cloudflare. That
 * loads all of `fetch`, which takes longer than pg itself.
 */
export function loadPg(): typeof Pg {
  const isLent = !('navigator' in globalThis);
  if (isLent) Reflect.set(globalThis, 'navigator', { userAgent: 'Node.js' });
  try {
    return createRequire(import.meta.url)('pg');
  } finally {
    if (isLent) Reflect.deleteProperty(globalThis, 'navigator');
  }
}
