import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { runCommand } from '../run-job.mjs';
import { builtPeer, javaProgram, javaVersion, libraryIn, runTool } from './java.mjs';

/** The throughput collector, with a heap in which collecting costs next to nothing. */
const JVM_OPTIONS = ['-XX:+UseParallelGC', '-Xmx512m'];

/** For a short run: the quick compiler only, and the classes from an archive that the first run leaves. */
function quickStartOptions(workFolder) {
  const archive = join(workFolder, 'spring.jsa');
  const use = existsSync(archive) ? 'SharedArchiveFile' : 'ArchiveClassesAtExit';
  return ['-XX:+UseSerialGC', '-XX:TieredStopAtLevel=1', `-XX:${use}=${archive}`, '-Xlog:disable'];
}

/** Throws at once, with what is missing, if Spring Batch cannot be had. */
export function springBatch({ startsQuickly = false } = {}) {
  const folder = builtPeer('spring', (cwd, sources) => {
    const compile = ['--release', '17', '-cp', 'lib/*', '-d', 'classes', join(sources, 'Jobs.java')];
    runTool(javaProgram('javac'), compile, { cwd });
    // A class archive takes no folder on the class path.
    runTool(javaProgram('jar'), ['cf', 'lib/jobs.jar', '-C', 'classes', '.'], { cwd });
  });
  const core = libraryIn(folder, 'spring-batch-core');
  const classPath = join(folder, 'lib/*');
  return {
    versions: [`Spring Batch ${core.version}`, javaVersion()],
    schema: runTool('unzip', ['-p', core.path, 'org/springframework/batch/core/schema-postgresql.sql']),

    /** Runs a job for each `[from, to]` in one JVM, and reports on the last. */
    async run(workFolder, url, chunk, jobs) {
      const { host, pathname, username } = new URL(url);
      const jdbcUrl = `jdbc:postgresql://${host}${pathname}?user=${username}`;
      const options = startsQuickly ? quickStartOptions(workFolder) : JVM_OPTIONS;
      const args = [...options, '-cp', classPath, 'Jobs', jdbcUrl, `${chunk}`, ...jobs.flat()];
      const { stdout, ...usage } = await runCommand(javaProgram('java'), args, { cwd: workFolder });
      const [written, seconds] = stdout.trim().split('\n').at(-1).split(' ').map(Number);
      return { written, seconds, ...usage };
    },
  };
}
