import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readConfig } from '../../../src/server/config/read-config.js';
import { accessByPermits } from '../../../src/server/local-adapter/access.js';
import { readCommand } from '../../../src/server/local-adapter/command-entries.js';
import { adapterXml } from '../../support/local-adapter.js';
import { serverFolder } from '../../support/server.js';

const read = (xml: string) => readConfig(join(serverFolder({ xml }).folder, 'server.xml'));

test('permits let users and groups in, and say what each may host', async () => {
  const { config, diagnostics } = read(`
    <basicRegistry><user name="Fred" password="x"/><group name="night"><member name="USER1"/></group></basicRegistry>
    <authorization-roles id="com.ibm.ws.batch">
      <security-role name="batchSubmitter"><group name="night"/><user name="cics"/></security-role>
    </authorization-roles>
    ${adapterXml('<permit user="USER1, USER2"/><permit group="online" hosts="FXRATES"/>')}`);
  expect(diagnostics).toEqual([]);
  const access = accessByPermits(config.localAdapter.permits, config.authentication, 'server');
  async function admitted(user: string, ...groups: string[]) {
    const found = await access.admit({ uid: 1, user, groups });
    return found && [found.caller.roles.join(), found.mayHost('FXRATES'), found.mayHost('OTHER')];
  }

  expect(await admitted('USER1')).toEqual(['batchSubmitter', false, false]);
  expect(await admitted('USER2', 'night')).toEqual(['', false, false]);
  expect(await admitted('cics', 'staff', 'online')).toEqual(['batchSubmitter', true, false]);
  expect(await admitted('server')).toEqual(['', true, true]);
  expect(await admitted('Fred', 'staff')).toBeUndefined();
  expect(await admitted('root')).toBeUndefined();
});

test.each([
  ['<zosLocalAdapters wolaGroup="A" wolaName2="B"/>', 'wolaName3'],
  ['<zosLocalAdapters wolaGroup="../A" wolaName2="B" wolaName3="C"/>', '1 to 8 letters'],
  [adapterXml('<permit hosts="A"/>'), 'names a user or a group'],
  [adapterXml('<permit users="A"/>'), 'Did you mean \\"user\\"'],
])('%s is refused', (xml, text) => {
  const { config, diagnostics } = read(xml);
  expect(config).toBeUndefined();
  expect(JSON.stringify(diagnostics)).toContain(text);
});

test("a command's entries are read whole or not at all", () => {
  const entry = (tag: number, text: string) => Buffer.concat([Buffer.of(tag, 0, 0, 0, text.length), Buffer.from(text)]);
  const whole = Buffer.concat([entry(1, 'submit'), entry(2, 'a'), entry(3, 'x=1'), entry(2, 'b'), entry(4, 'absent')]);
  expect(readCommand(whole)).toEqual({
    words: ['submit'],
    files: new Map<string, object>([
      ['a', { bytes: Buffer.from('x=1') }],
      ['b', { fault: 'absent', exists: false }],
    ]),
  });
  const wholeLengths = [...whole.keys()].filter((length) => readCommand(whole.subarray(0, length)));
  expect(wholeLengths).toEqual([0, 11, 25]);

  const damaged = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)));
  fc.assert(
    fc.property(damaged, (changes) => {
      const bytes = Buffer.from(whole);
      for (const [at, byte] of changes) bytes[at] = byte;
      expect(() => readCommand(bytes)).not.toThrow();
    }),
    { seed: 8 },
  );
});
