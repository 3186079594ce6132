import { join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { codePage } from '../../../src/records/code-pages.js';
import { readConfig } from '../../../src/server/config/read-config.js';
import { zbatch } from '../../support/cli.js';
import { tempFolder, writeFiles } from '../../support/folders.js';

const server = (body: string) => `<server>\n${body}\n</server>`;

function read(body: string, files: Record<string, string | Uint8Array> = {}, commandLine = {}) {
  const folder = join(tempFolder(), 'servers/night');
  writeFiles(folder, { 'server.xml': server(body), ...files });
  const { config, diagnostics } = readConfig(join(folder, 'server.xml'), commandLine);
  const said = diagnostics.map(({ location, message }) =>
    [location && `${location.file.replace(`${folder}/`, '')}:${location.line}`, message.id, message.text]
      .join(' ')
      .trim(),
  );
  return { folder, config, said };
}

afterEach(() => vi.unstubAllEnvs());

it('gives an empty server a SQLite repository, a token and loopback', () => {
  const { config, folder, said } = read('');
  expect(said).toEqual([]);
  expect(config).toMatchObject({
    repository: { url: `sqlite:${folder}/repository.db` },
    authentication: { tokenFile: `${folder}/resources/security/token` },
    endpoints: [{ host: 'localhost', httpsPort: 9443, httpPort: undefined }],
    deployment: { dropins: `${folder}/dropins` },
    retention: undefined,
  });
});

it('reads capabilities with the types that a selector compares, and refuses names that none can use', () => {
  const { config } = read(`<zbatch><capability name="db2"/><capability name="cores" value="8"/>
    <capability name="site" value="007"/><capability name="release" value="3.1" type="string"/></zbatch>`);
  expect(config.capabilities).toEqual({ db2: true, cores: 8, site: '007', release: '3.1' });
  for (const name of ['host', 'two words'])
    expect(read(`<zbatch><capability name="${name}"/></zbatch>`).said).toEqual([expect.stringContaining(name)]);
});

describe('variables', () => {
  const use = `<zbatch maxJobs="\${max.jobs}"/>`;

  it("follow Liberty's precedence", () => {
    const declared = ['<variable name="max.jobs" defaultValue="1"/>'];
    const [files, commandLine] = [{}, {}];
    const stronger = [
      () => {},
      () => vi.stubEnv('MAX_JOBS', '2'),
      () => Object.assign(files, { '../../shared/server.env': 'MAX_JOBS=3' }),
      () => Object.assign(files, { 'server.env': '# Tuned\nMAX_JOBS=4' }),
      () =>
        Object.assign(files, {
          'bootstrap.properties': 'bootstrap.include=../a.properties',
          '../a.properties': 'max.jobs=5',
        }),
      () => Object.assign(files, { 'bootstrap.properties': 'max.jobs : 6 \nbootstrap.include=../a.properties' }),
      () => Object.assign(files, { 'jvm.options': '-Xmx1g\n-Dmax.jobs=7' }),
      () => Object.assign(files, { 'variables/max.jobs': '8\n' }),
      () => declared.unshift('<variable name="max.jobs" value="9"/>'),
      () => Object.assign(commandLine, { 'max.jobs': '10' }),
    ];
    const values = stronger.map((add) => {
      add();
      return read(use + declared.join(''), files, commandLine).config?.maxJobs;
    });
    expect(values).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
  });

  it('nest, calculate, and name the environment and the folders', () => {
    const { config, folder } = read(
      `<variable name="base" value="\${env.PORT}"/><variable name="port" value="\${base+363}"/>
       <httpEndpoint httpsPort="\${port}"/><logging logDirectory="\${server.output.dir}/\${wlp.server.name}"/>`,
      { 'server.env': 'PORT=9080' },
    );
    expect(config?.endpoints[0]?.httpsPort).toBe(9443);
    expect(config?.messageLog.folder).toBe(`${folder}/night`);
  });

  it('come from each file of a bootstrap.include, which may be named by variables', () => {
    const { config } = read('', {
      'bootstrap.properties': `stage=test\nbootstrap.include=\${shared.config.dir}/\${stage}.properties, b.properties`,
      '../../shared/config/test.properties': 'a=1',
      'b.properties': 'a=2\nb=2\nbootstrap.include=bootstrap.properties',
    });
    expect(config?.systemProperties).toMatchObject({ a: '1', b: '2' });
    expect(read('', { 'bootstrap.properties': 'bootstrap.include=gone' }).said.join()).toMatch(/ZBT7127E.*gone/);
  });

  it.each([
    ['"$B/x y"  # checked', 'b/x y'],
    [`'$B'\${B}"\\$B"`, '$Bb$B'],
    [`\${UNSET_HERE:-none}#1$UNSET_HERE`, 'none#1'],
  ])('are read from %s in a server.env as by the shell, if it asks for that', (written, value) => {
    const { config, said } = read('', { 'server.env': `# Enable_Variable_Expansion\nB=b\nA=${written}` });
    expect([config?.environment.A, said]).toEqual([value, []]);
  });

  it('do not silently hold what was meant for a shell', () => {
    const { config, said } = read('', { 'server.env': 'A="a"\nB=b # checked\nC=c#1' });
    expect(config?.environment).toMatchObject({ A: '"a"', B: 'b # checked', C: 'c#1' });
    expect(said.map((line) => line.slice(0, 21))).toEqual(['server.env:1 ZBT7128W', 'server.env:2 ZBT7128W']);
    expect(read('', { 'server.env': '#enable_variable_expansion\nA=$(hostname)' }).said.join()).toContain('ZBT7129E');
  });

  it('cannot grow without bound', () => {
    const doubling = Array.from(
      { length: 40 },
      (_, n) => `<variable name="v${n}" value="\${v${n + 1}}\${v${n + 1}}"/>`,
    );
    const { said } = read(`${doubling.join('')}<variable name="v40" value="x"/><zbatch maxJobs="\${v0}"/>`);
    expect(said).toEqual([expect.stringContaining('ZBT7110E')]);
  });

  const text = '# Für die Nacht\nA=ü #1\n\nexport B=x=y\n';
  it.each(
    Object.entries({
      'CRLF and a byte-order mark': `\ufeff${text.replaceAll('\n', '\r\n')}\x1a`,
      'UTF-16': Buffer.from(`\ufeff${text}`, 'utf16le'),
      'Latin-1': Buffer.from(text, 'latin1'),
      EBCDIC: Uint8Array.from(text, (character) =>
        character === '\n'
          ? 0x15
          : codePage(1047)
              .decode(Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)))
              .indexOf(character),
      ),
    }),
  )('are read from a server.env in %s', (_, content) => {
    const { A, B } = read('', { 'server.env': content }).config?.environment ?? {};
    expect({ A, B }).toEqual({ A: 'ü #1', B: 'x=y' });
  });
});

describe('merging', () => {
  it.each([
    ['merge', { maxJobs: 2, leaseMs: 3000 }],
    ['REPLACE', { maxJobs: 2, leaseMs: 10_000 }],
    ['IGNORE', { maxJobs: 1, leaseMs: 3000 }],
  ])('takes an include with onConflict="%s"', (onConflict, expected) => {
    const body = `<zbatch maxJobs="1" lease="3s"/><include location="\${shared.config.dir}/a.xml" onConflict="${onConflict}"/>`;
    const included = server('<zbatch maxJobs="2"/><batchJobLogging maxRecords="5"/>');
    expect(read(body, { '../../shared/config/a.xml': included }).config).toMatchObject({
      ...expected,
      jobLog: { maxRecords: 5 },
    });
  });

  it('reads defaults, then server.xml with its folders of includes, then overrides', () => {
    const { config } = read(
      `<httpEndpoint id="e" httpPort="2" httpsPort="2"/><include location="more/"/>
       <include location="absent.xml" optional="true"/><include location="\${unset}" optional="true"/>`,
      {
        'configDropins/defaults/a.xml': server('<httpEndpoint id="e" host="127.0.0.1" httpPort="1" httpsPort="1"/>'),
        'more/a.xml': server('<include location="deeper/b.xml"/><featureManager><feature>a</feature></featureManager>'),
        'more/deeper/b.xml': server('<featureManager><feature>b</feature></featureManager>'),
        'configDropins/overrides/b.xml': server('<httpEndpoint id="e" httpsPort="4"/>'),
        'configDropins/overrides/a.xml': server('<httpEndpoint id="e" httpsPort="3"/>'),
      },
    );
    expect(config).toMatchObject({
      endpoints: [{ host: '127.0.0.1', httpPort: 2, httpsPort: 4 }],
      features: ['b', 'a'],
    });
  });

  it('adds up the users and roles of several files', () => {
    const part = (
      user: string,
      password: string,
    ) => `<basicRegistry id="r"><user name="${user}" password="${password}"/></basicRegistry>
      <authorization-roles id="com.ibm.ws.batch"><security-role name="batchAdmin"><user name="${user}"/></security-role></authorization-roles>`;
    const { config } = read(part('ann', '{xor}Lz4sLCgwLTs='), {
      'configDropins/overrides/a.xml': server(part('bob', ' two ')),
    });
    expect(config?.authentication).toMatchObject({
      registry: {
        users: [
          { name: 'ann', password: 'password' },
          { name: 'bob', password: ' two ' },
        ],
      },
      bindings: [{ role: 'batchAdmin', users: ['ann', 'bob'], everyone: false }],
    });
  });
});

describe('data sources', () => {
  const sources = `<authData id="login" user="pay roll" password="p@ss/w%rd"/>
    <dataSource jndiName="jdbc/a" containerAuthDataRef="login">
      <properties.postgresql serverName="localhost" portNumber="5433" databaseName="bank" currentSchema="cards"/>
    </dataSource>
    <dataSource jndiName="jdbc/b"><containerAuthData user="u" password="{xor}Lz4sLCgwLTs="/>
      <properties.postgresql URL="jdbc:postgresql://localhost/b"/></dataSource>
    <dataSource jndiName="jdbc/c" url="sqlite:data/c.db"/>
    <dataSource id="own" jndiName="jdbc/batch" url="sqlite:jobs.db"/>
    <batchPersistence jobStoreRef="store"/><databaseStore id="store" dataSourceRef="own"/>`;

  it("become URLs, and an application gets all but the repository's", () => {
    const { config, folder } = read(sources);
    expect(config?.repository.url).toBe(`sqlite:${folder}/jobs.db`);
    expect(config?.grantFor('app')).toEqual({
      workFolder: `${folder}/work/app`,
      withheld: ['jdbc/batch'],
      folders: [`${folder}/work/app`],
      dataSources: {
        'jdbc/a': 'postgres://pay%20roll:p%40ss%2Fw%25rd@localhost:5433/bank?options=-csearch_path%3Dcards',
        'jdbc/b': 'postgres://u:password@localhost/b',
        'jdbc/c': `sqlite:${folder}/data/c.db`,
      },
    });
  });

  it('are narrowed by a grant', () => {
    const { config, folder } = read(`${sources}<zbatch>
      <grant application="app" dataSource="jdbc/c"><folder>/data/in,out</folder><folder>spool</folder></grant>
      <grant application="none" dataSource=""/></zbatch>`);
    expect(config?.grantFor('app').folders).toEqual([`${folder}/work/app`, '/data/in,out', `${folder}/spool`]);
    expect(['app', 'none'].map((name) => Object.keys(config?.grantFor(name).dataSources ?? {}))).toEqual([
      ['jdbc/c'],
      [],
    ]);
  });
});

it.each([
  ['<batchPersistance/>', 'ZBT7111E <server> has no element <batchPersistance>. Did you mean "batchPersistence"?'],
  ['<httpEndPoint/>', 'ZBT7111E <server> has no element <httpEndPoint>. Did you mean "httpEndpoint"?'],
  [
    '<zbatch><retension maxAge="1d"/></zbatch>',
    'ZBT7111E <zbatch> has no element <retension>. Did you mean "retention"?',
  ],
  [
    '<batchJobLogging maxRecord="5"/>',
    'ZBT7112E <batchJobLogging> has no attribute "maxRecord". Did you mean "maxRecords"?',
  ],
  ['<dataSource><properties.postgresql portNumbr="1"/></dataSource>', 'Did you mean "portNumber"?'],
  ['<batchPersistence jobStoreRef="stor"/><databaseStore id="store"/>', 'ZBT7113E jobStoreRef refers to "stor"'],
  ['<batchPersistence jobStoreRef="a"/><authData id="a"/>', 'no <databaseStore> has that id'],
  ['<batchPersistence/>', 'dataSourceRef refers to "DefaultDataSource"'],
  ['<jdbcDriver libraryRef="gone"/>', 'ZBT7113E libraryRef refers to "gone"'],
  [`<zbatch maxJobs="\${nothing}"/>`, 'ZBT7107E The variable "nothing" has no value.'],
  [`<variable name="a" value="\${a}"/><zbatch lease="\${a}"/>`, 'ZBT7108E'],
  ['<zbatch><retention maxAge="30"/></zbatch>', 'a time such as 30s'],
  ['<zbatch servantMemory="512"/>', 'a size such as 512MB'],
  ['<zbatch><grant application="a" dataSource="jdbc/x"/></zbatch>', 'ZBT7119E'],
  ['<httpEndpoint httpsPort="70000"/>', 'a port up to 65535'],
  ['<include location="absent.xml"/>', 'ZBT7103E'],
  ['<include location="server.xml"/>', 'ZBT7104E'],
  ['<keyStore password="{aes}AAAA"/>', 'ZBT7114E'],
  ['<dataSource jndiName="a"/>', 'ZBT7117E'],
  ['<dataSource id="1" jndiName="a" url="sqlite:1"/><dataSource id="2" jndiName="a" url="sqlite:2"/>', 'ZBT7115E'],
  ['<application location="a.war" name="../a"/>', 'a name with no slash'],
])('refuses %s, with its line', (body, expected) => {
  const { config, said } = read(`<!-- The fault is on line 3. -->\n${body}`);
  expect(config).toBeUndefined();
  expect(said.filter((line) => /ZBT\d+E/.test(line))).toEqual([expect.stringContaining(expected)]);
  expect(said[0]).toMatch(/^server.xml:3 /);
});

it('names a bad line of server.env without quoting it', () => {
  expect(read('', { 'server.env': 'A=1\nhunter2' }).said).toEqual([
    'server.env:2 ZBT7116E This line is neither NAME=value nor a # comment.',
  ]);
});

it('keeps a server with no registry on loopback', () => {
  const { config, said } = read('<httpEndpoint host="*"/>');
  expect(config?.endpoints[0]?.host).toBe('localhost');
  expect(said).toEqual([expect.stringContaining('ZBT7122W')]);
});

it.each(['<ldapRegistry/>', '<ssl clientAuthentication="true"/>', '<keyStore location="key.jks"/>'])(
  'does not start with less security than %s asks for',
  (body) => expect(read(body).config?.unsupported).toHaveLength(1),
);

describe("an executor's server.xml from Liberty", () => {
  const executor = `<featureManager><feature>batchManagement-1.0</feature></featureManager>
    <keyStore id="defaultKeyStore" password="secret"/>
    <administrator-role><user>ann</user></administrator-role>
    <library id="jars"><fileset dir="\${db2.home}" includes="*.jar"/></library>
    <library id="more"/>
    <batchPersistence><jobStore schema="JOBS" tablePrefix="" dataSourceRef="db2"/></batchPersistence>
    <dataSource id="db2" type="javax.sql.XADataSource"><jdbcDriver libraryRef="jars"/>
      <properties.db2.jcc serverName="localhost" portNumber="446" databaseName="LOC1" driverType="4"/></dataSource>
    <batchJmsExecutor activationSpecRef="spec" queueRef="in"><operationGroup>cards</operationGroup></batchJmsExecutor>
    <jmsActivationSpec id="spec"><properties.wmqJms destinationRef="in" hostname="localhost"/></jmsActivationSpec>
    <jmsQueue id="in"><properties.wmqJms baseQueueName="NIGHT.IN"/></jmsQueue>`;

  it('is read whole, and lists what only Java needs once', () => {
    const { config, said } = read(executor);
    expect(config?.repository).toMatchObject({ url: 'db2://localhost:446/LOC1', schema: 'JOBS', tablePrefix: '' });
    expect(config?.messaging.executors).toMatchObject([{ queue: 'NIGHT.IN', operationGroups: ['cards'] }]);
    expect(config?.unsupported).toEqual([]);
    expect(said.at(-1)).toBe('ZBT7120I These elements have no effect in zbatch: administrator-role, library.');
  });

  it('passes zbatch validate, which a misspelt one does not', async () => {
    const folder = tempFolder({ 'a/server.xml': server(executor), 'b/server.xml': server('<batchJmsEvent/>') });
    const { code, stdout } = await zbatch(folder, ['validate', 'a/server.xml', 'b/server.xml']);
    expect(code).toBe(2);
    expect(stdout).toContain('a/server.xml: valid\n');
    expect(stdout).toContain('b/server.xml:2:1: ZBT7111E');
  });
});
