import { join } from 'node:path';
import { runCommand } from '../run-job.mjs';
import { builtPeer, javaProgram, javaVersion, libraryIn, runTool } from './java.mjs';

/** The throughput collector, with a heap in which collecting costs next to nothing. */
const JVM_OPTIONS = ['-XX:+UseParallelGC', '-Xmx512m'];

/** Throws at once, with what is missing, if Spring Batch cannot be had. */
export function springBatch() {
  const folder = builtPeer('spring', (target, sources) =>
    runTool(javaProgram('javac'), ['--release', '17', '-cp', 'lib/*', '-d', 'classes', join(sources, 'Jobs.java')], {
      cwd: target,
    }),
  );
  const core = libraryIn(folder, 'spring-batch-core');
  const classPath = `${join(folder, 'classes')}:${join(folder, 'lib/*')}`;
  return {
    versions: [`Spring Batch ${core.version}`, javaVersion()],
    schema: runTool('unzip', ['-p', core.path, 'org/springframework/batch/core/schema-postgresql.sql']),

    /** Runs a job for each `[from, to]` in one JVM, and reports on the last. */
    async run(workFolder, url, chunk, jobs) {
      const { host, pathname, username } = new URL(url);
      const jdbcUrl = `jdbc:postgresql://${host}${pathname}?user=${username}`;
      const args = [...JVM_OPTIONS, '-cp', classPath, 'Jobs', jdbcUrl, `${chunk}`, ...jobs.flat()];
      const { stdout, ...usage } = await runCommand(javaProgram('java'), args, { cwd: workFolder });
      const [written, seconds] = stdout.trim().split('\n').at(-1).split(' ').map(Number);
      return { written, seconds, ...usage };
    },
  };
}
