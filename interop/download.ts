// Gets Open Liberty and Derby from Maven Central, once.
import { execFileSync } from 'node:child_process';
import { existsSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';

const LIBERTY_VERSION = '24.0.0.12';
const DERBY_VERSION = '10.14.2.0';

const cache = join(import.meta.dirname, '.cache');
export const libertyHome = join(cache, `liberty-${LIBERTY_VERSION}`);
export const derbyJar = join(cache, `derby-${DERBY_VERSION}.jar`);

function run(command: string, args: string[]) {
  try {
    execFileSync(command, args, { stdio: 'inherit' });
  } catch (cause) {
    throw new Error(`${command} failed. "npm run interop" needs a JDK, Maven, unzip and Maven Central.`, { cause });
  }
}

const download = (artifact: string) =>
  run('mvn', ['-B', '-q', 'dependency:copy', `-Dartifact=${artifact}`, `-DoutputDirectory=${cache}`]);

export function setup() {
  if (!existsSync(derbyJar)) download(`org.apache.derby:derby:${DERBY_VERSION}`);
  if (existsSync(libertyHome)) return;
  const zip = join(cache, `openliberty-runtime-${LIBERTY_VERSION}.zip`);
  download(`io.openliberty:openliberty-runtime:${LIBERTY_VERSION}:zip`);
  run('unzip', ['-q', '-o', zip, '-d', cache]);
  renameSync(join(cache, 'wlp'), libertyHome);
  rmSync(zip);
}
