import { resolve } from 'node:path';
import type { ApplicationInfo } from '../operator/launcher.js';
import { ServantPool } from './servant-pool.js';

/** Has a servant load an application, and a job module if one is given, and say what they hold. */
export async function inspectApplication(folder: string, jobModule?: string): Promise<ApplicationInfo> {
  const pool = new ServantPool();
  try {
    return await pool.inspect(resolve(folder), jobModule && resolve(jobModule));
  } finally {
    await pool.close();
  }
}
