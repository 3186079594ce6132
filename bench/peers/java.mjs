// Gets the peers' libraries from Maven Central and compiles their jobs, once, into bench/.cache.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';

const CACHE = join(import.meta.dirname, '../.cache');

export const javaProgram = (name) => (process.env.JAVA_HOME ? join(process.env.JAVA_HOME, 'bin', name) : name);

export function runTool(command, args, options) {
  try {
    return execFileSync(command, args, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'], ...options });
  } catch (error) {
    const what = error.code === 'ENOENT' ? 'is not installed' : `failed:\n${error.stdout}${error.stderr}`;
    throw new Error(`The peers need a JDK of version 17 or later, Maven, unzip and Maven Central. ${command} ${what}`);
  }
}

/** Gives the folder that `build` has filled from the peer's sources and, in `lib`, the libraries of its pom.xml. */
export function builtPeer(name, build) {
  const sources = join(import.meta.dirname, name);
  const hash = createHash('sha256');
  for (const file of readdirSync(sources).sort()) hash.update(readFileSync(join(sources, file)));
  const folder = join(CACHE, `${name}-${hash.digest('hex').slice(0, 12)}`);
  if (existsSync(folder)) return folder;

  const partial = join(CACHE, `${name}.partial`);
  rmSync(partial, { recursive: true, force: true });
  mkdirSync(partial, { recursive: true });
  const copy = ['dependency:copy-dependencies', `-DoutputDirectory=${join(partial, 'lib')}`];
  runTool('mvn', ['-B', '-q', '-f', join(sources, 'pom.xml'), ...copy]);
  build(partial, sources);
  renameSync(partial, folder);
  return folder;
}

/** The path and version of the library whose file name starts with `name`. */
export function libraryIn(folder, name) {
  const file = readdirSync(join(folder, 'lib')).find((each) => each.startsWith(`${name}-`));
  return { path: join(folder, 'lib', file), version: file.slice(name.length + 1, file.lastIndexOf('.')) };
}

export const javaVersion = () =>
  /^\S+ \S+/.exec(runTool(javaProgram('java'), ['--version']))[0].replace('openjdk', 'OpenJDK');
