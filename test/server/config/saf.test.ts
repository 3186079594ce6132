import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readConfig } from '../../../src/server/config/read-config.js';
import { serverFolder } from '../../support/server.js';

const read = (xml: string) => readConfig(join(serverFolder({ xml }).folder, 'server.xml'));
const ROLES = `<authorization-roles id="com.ibm.ws.batch">
  <security-role name="batchAdmin"><group name="payroll"/></security-role></authorization-roles>`;

test.each([
  ['', 'BBGZDFLT.com.ibm.ws.batch.batchAdmin'],
  ['<safCredentials profilePrefix="PROD"/>', 'PROD.com.ibm.ws.batch.batchAdmin'],
  ['<safRoleMapper profilePattern="%profilePrefix%.%role%" toUpperCase="true"/>', 'BBGZDFLT.BATCHADMIN'],
])('with %j the profile of batchAdmin is %s', (xml, profile) => {
  const { config } = read(`<safRegistry id="saf"/><safAuthorization id="saf"/>${xml}`);
  expect(config?.authentication.registry?.saf?.roleProfiles?.batchAdmin).toBe(profile);
});

test("without safAuthorization, server.xml binds roles to SAF's users and groups", () => {
  const { config, diagnostics } = read(`<safRegistry/>${ROLES}`);
  expect(diagnostics).toEqual([]);
  expect(config?.authentication).toMatchObject({ bindings: [{ role: 'batchAdmin', groups: ['PAYROLL'] }] });
});

test.each([
  ['<safAuthorization/>', 'ZBT9813E'],
  [`<safRegistry/><safAuthorization/>${ROLES}`, 'ZBT9814W'],
  ['<safRegistry/><safAuthorization/><safRoleMapper profilePattern="ALL"/>', 'with %role%'],
])('%s is told of', (xml, text) => expect(JSON.stringify(read(xml).diagnostics)).toContain(text));
