import { execFileSync } from 'node:child_process';
import { readFileSync, renameSync } from 'node:fs';
import { getPriority } from 'node:os';
import { join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { activityRecord } from '../../src/zos/smf/activity-record.js';
import { SmfWriter } from '../../src/zos/smf/smf-writer.js';
import { zbatch } from '../support/cli.js';
import { projectRoot, tempFolder } from '../support/folders.js';
import { ENDED, jobFacts, ORIGIN } from './smf-facts.js';

afterEach(() => void vi.unstubAllEnvs());

describe('SMF', () => {
  const recordOf = (type: number) => activityRecord({ ...ORIGIN, type }, jobFacts(), ENDED);
  function dump(type = 120) {
    const file = join(tempFolder(), 'smf/dump');
    const writer = new SmfWriter(type, file);
    return { file, writer, write: (record = recordOf(type)) => writer.write(9, () => record) };
  }

  test('appends records of a user type as they are, and begins a new dump when the old is moved away', () => {
    const { file, write } = dump(200);
    write();
    write();
    renameSync(file, `${file}.old`);
    write();
    expect(readFileSync(`${file}.old`)).toEqual(Buffer.concat([recordOf(200), recordOf(200)]));
    expect(readFileSync(file)).toEqual(recordOf(200));
  });

  test("stamps IBM's types with its own date", () => {
    const { file, write } = dump();
    write();
    expect(readFileSync(file).toString('hex', 10, 14)).toMatch(
      new RegExp(`^0${new Date().getFullYear() - 1900}\\d{3}f$`),
    );
    expect(readFileSync(file).subarray(18)).toEqual(recordOf(120).subarray(18));
  });

  test('refuses a record whose header has another length, type or subtype', () => {
    const { file, write } = dump();
    for (const record of [recordOf(120).subarray(0, 99), recordOf(200), recordOf(120).fill(12, 23, 24)])
      expect(() => write(record)).toThrow(/__smf_record failed with EINVAL/);
    expect(readFileSync(file)).toHaveLength(0);
  });

  test('drops only the subtypes that the site does not record', () => {
    vi.stubEnv('ZBATCH_SMF_NOTYPE', '30,120.9');
    const { file, writer, write } = dump();
    write();
    expect([writer.isRecorded(9), writer.isRecorded(12), readFileSync(file).length]).toEqual([false, true, 0]);
  });
});

describe('WLM', () => {
  /** Much lower would starve on a busy machine. */
  const LOW = getPriority() + 1;

  /** In a session of its own, as a servant is. `body` sees `join(class)` and `nice()`, and returns the result. */
  function inServant(body: string, env = {}) {
    const script = `
      import fs from 'node:fs';
      import os from 'node:os';
      import { joinWorkUnit } from './dist/zos/wlm.js';
      import { systemAddon } from './dist/zos/system.js';
      const join = (transactionClass) =>
        joinWorkUnit({ transactionClass, transactionName: 'a long name', user: '李', collectionName: 'test', accounting: '' });
      const nice = () => [...new Set(fs.readdirSync('/proc/self/task').map((id) => os.getPriority(Number(id))))];
      const refusal = (act) => { try { act(); } catch (error) { return error.message; } };
      console.log(JSON.stringify((() => { ${body} })()));`;
    const options = {
      cwd: projectRoot,
      detached: true,
      env: { ...process.env, ZBATCH_WLM_POLICY: `LOW=${LOW} HIGH=-20`, ...env },
    };
    return JSON.parse(execFileSync(process.execPath, ['--input-type=module', '-e', script], options).toString());
  }

  test("a work unit gives every thread, and the session's group, its class's priority", () => {
    const seen = inServant(`
      const unlisted = join('OTHER');
      const before = [nice(), unlisted()];
      join('low');
      const group = fs.existsSync('/proc/self/autogroup') ? fs.readFileSync('/proc/self/autogroup', 'utf8') : 'nice ${LOW}';
      return [before, nice(), group];`);
    expect(seen).toEqual([[[getPriority()], true], [LOW], expect.stringContaining(`nice ${LOW}`)]);
  });

  test('without privileges a higher priority is refused, and a lower one cannot be left', () => {
    const seen = inServant(`
      systemAddon();
      if (process.getuid() === 0) process.setuid(65534);
      return [refusal(() => join('HIGH')), join('LOW')(), nice()];`);
    expect(seen).toEqual([expect.stringMatching(/JoinWorkUnit failed with EACCES.*CAP_SYS_NICE/), false, [LOW]]);
  });

  test('both need their FACILITY profiles, for SMF the general one or that of the subtype', async () => {
    const folder = tempFolder({
      'site.racf': `ADDUSER EXEC OMVS(UID(7))
        RDEFINE FACILITY (BPX.WLMSERVER BPX.SMF BPX.SMF.120.12) UACC(NONE)
        PERMIT BPX.SMF.120.12 CLASS(FACILITY) ID(EXEC) ACCESS(READ)
        SETROPTS RACLIST(FACILITY) REFRESH`,
    });
    const env = { ZBATCH_ZOS_DIR: join(folder, 'zos'), ZBATCH_SMF_FILE: join(folder, 'dump') };
    expect(await zbatch(folder, ['racf', 'apply', 'site.racf'], env)).toMatchObject({ code: 0 });

    const seen = inServant(
      `return [refusal(() => join('LOW')), nice(), ...[9, 12].map((subtype) => systemAddon().recordSmf(120, subtype)?.code)];`,
      { ...env, _BPX_USERID: 'EXEC' },
    );

    expect(seen).toEqual([
      expect.stringMatching(/EPERM.*READ access to BPX.WLMSERVER/),
      [getPriority()],
      'EPERM',
      null,
    ]);
  });

  test('calls out of order are refused, and work units are not leaked', () => {
    const seen = inServant(`
      const addon = systemAddon();
      const early = [addon.beginWorkUnit({ transactionClass: 'A' }, 0n), addon.endWorkUnit()];
      for (let count = 0; count < 100; count++) join('A')();
      const wrong = [addon.connectWorkManager('CB', 'AGAIN'), addon.beginWorkUnit({ transactionClass: 'MUCHTOOLONG' }, 0n)];
      join('A');
      return [...early, ...wrong, addon.beginWorkUnit({}, 0n)].map(({ call, code }) => call + ' ' + code);`);
    expect(seen).toEqual([
      'CreateWorkUnit EMVSWLMERROR',
      'LeaveWorkUnit EMVSWLMERROR',
      'ConnectWorkMgr EMVSWLMERROR',
      '__server_classify EINVAL',
      'JoinWorkUnit EMVSWLMERROR',
    ]);
  });
});
