import { copyFileSync, cpSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { builtPeer, javaProgram, javaVersion, libraryIn, runTool } from './java.mjs';

export const SERVER_XML = join(import.meta.dirname, 'liberty/server.xml');

const JVM_OPTIONS = '-XX:+UseParallelGC -Xms512m -Xmx512m';

function build(target, sources) {
  const zip = libraryIn(target, 'openliberty-runtime').path;
  runTool('unzip', ['-q', zip, '-d', target]);
  // Only its name is still wanted, for the version.
  rmSync(zip);
  writeFileSync(zip, '');
  const apis = join(target, 'wlp/dev/api/spec');
  const api = join(
    apis,
    readdirSync(apis).find((name) => name.includes('javaee.batch.1.0_')),
  );
  const classes = join(target, 'classes');
  runTool(javaProgram('javac'), ['--release', '17', '-cp', api, '-d', classes, join(sources, 'Nothing.java')]);
  mkdirSync(join(classes, 'META-INF'));
  copyFileSync(join(sources, 'batch.xml'), join(classes, 'META-INF/batch.xml'));
}

/** Throws at once, with what is missing, if Open Liberty cannot be had. */
export function openLiberty() {
  const folder = builtPeer('liberty', build);
  return {
    versions: [`Open Liberty ${libraryIn(folder, 'openliberty-runtime').version}`, javaVersion()],
    command: [join(folder, 'wlp/bin/server'), 'run'],
    env: { JVM_ARGS: JVM_OPTIONS, POSTGRES_JAR: libraryIn(folder, 'postgresql').path },
    readyLines: [/CWWKF0011I/, /CWWKT0016I: .*https:.*\/ibm\/api/, /CWWKZ0001I/],

    /** Makes the application `name` with the one job in `jobFile`. */
    deploy(dropins, name, jobFile) {
      const classes = join(dropins, `${name}.war/WEB-INF/classes`);
      cpSync(join(folder, 'classes'), classes, { recursive: true });
      cpSync(jobFile, join(classes, 'META-INF/batch-jobs/empty.xml'));
    },
  };
}
