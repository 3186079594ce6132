// The elements that zbatch reads. Any other is accepted, and has no effect.

export interface Rule {
  readonly attributes: readonly string[];
  readonly children?: readonly string[];
  /** The lists are complete. Otherwise Liberty has more, and only a near miss of one of ours is a fault. */
  readonly isClosed?: boolean;
  /** All its parts merge, with or without an id. */
  readonly isSingle?: boolean;
  /** The attribute by which parts merge, if not `id`. */
  readonly key?: string;
  readonly defaultId?: string;
}

const names = (list: string) => list.split(' ');
const open = (attributes: string, more?: Partial<Rule>): Rule => ({ attributes: names(attributes), ...more });
const closed = (attributes: string, more?: Partial<Rule>): Rule => open(attributes, { isClosed: true, ...more });
const single = { isSingle: true };
const application = open('location name');
const jmsProperties = { children: names('properties.wmqJms properties.wasJms') };
const jmsResource = open('jndiName', jmsProperties);

const TOP_LEVEL: Readonly<Record<string, Rule>> = {
  include: closed('location optional onConflict'),
  variable: closed('name value defaultValue', { key: 'name' }),
  featureManager: open('feature', single),
  httpEndpoint: open('host httpPort httpsPort enabled sslOptionsRef'),
  logging: open('logDirectory messageFileName maxFileSize maxFiles', single),

  batchPersistence: closed('jobStoreRef', { ...single, children: ['jobStore'] }),
  batchJobLogging: closed('enabled maxRecords maxTime', single),
  batchJmsDispatcher: closed('connectionFactoryRef queueRef', {
    ...single,
    children: names('connectionFactory queue'),
  }),
  batchJmsExecutor: closed('activationSpecRef queueRef replyConnectionFactoryRef operationGroup', {
    children: names('activationSpec queue replyConnectionFactory'),
  }),
  batchJmsEvents: closed('connectionFactoryRef topicRoot', { ...single, children: ['connectionFactory'] }),
  batchWSGrid: closed('connectionFactoryRef inputQueueRef outputQueueRef submitter', {
    children: names('connectionFactory inputQueue outputQueue'),
  }),
  databaseStore: closed('dataSourceRef authDataRef schema tablePrefix createTables keyGenerationStrategy', {
    children: names('dataSource authData'),
  }),
  dataSource: open('jndiName url containerAuthDataRef', {
    children: names('properties.db2.jcc properties.postgresql containerAuthData'),
  }),
  authData: open('user password'),
  jmsActivationSpec: open('autoStart maxEndpoints authDataRef', jmsProperties),
  jmsConnectionFactory: jmsResource,
  jmsQueueConnectionFactory: jmsResource,
  jmsTopicConnectionFactory: jmsResource,
  jmsQueue: jmsResource,
  jmsTopic: jmsResource,

  basicRegistry: open('realm ignoreCaseForAuthentication', { children: names('user group') }),
  quickStartSecurity: closed('userName userPassword', single),
  'authorization-roles': closed('id', { children: ['security-role'] }),
  safRegistry: open('realm', single),
  safAuthorization: open('racRouteLog reportAuthorizationCheckDetails', single),
  safCredentials: open('profilePrefix', single),
  safRoleMapper: closed('profilePattern toUpperCase', single),
  operatorConsole: closed('jobs', single),
  keyStore: open('location keyFile password type', { defaultId: 'defaultKeyStore' }),
  ssl: open('keyStoreRef clientAuthentication', { defaultId: 'defaultSSLConfig' }),
  sslDefault: open('sslRef', single),
  sslOptions: open('sslRef'),

  zosLocalAdapters: open('wolaGroup wolaName2 wolaName3 serviceTimeout maxServices', {
    ...single,
    children: ['permit'],
  }),
  zosWorkloadManager: open('collectionName', single),
  wlmClassification: closed('defaultTransactionClass', {
    ...single,
    children: names('batchClassification httpClassification mdbClassification'),
  }),

  application,
  webApplication: application,
  enterpriseApplication: application,
  applicationMonitor: closed('dropins dropinsEnabled pollingRate updateTrigger', single),
  applicationManager: open('startTimeout', single),

  zbatch: closed(
    'maxJobs maxPartitions autoRestart servantMemory lease shutdownPatience secretParameters operationGroup',
    {
      ...single,
      children: names('retention grant capability serviceClass reportClass smf expectedJob webhook'),
    },
  ),
};

const NESTED: Readonly<Record<string, Rule>> = {
  retention: closed('maxAge maxInstances includeRestartable interval', single),
  smf: closed('type file enabled', single),
  expectedJob: closed('job application startBy timeZone window'),
  webhook: closed('url secret kinds timeout retryFor', { children: ['header'] }),
  header: closed('name value', { key: 'name' }),
  batchClassification: closed('transactionClass rule'),
  serviceClass: closed('name transactionClass nice', { key: 'name' }),
  reportClass: closed('name transactionClass', { key: 'name' }),
  capability: closed('name value type', { key: 'name' }),
  grant: closed('application workFolder folder dataSet dataSource queue connectionFactoryRef', { key: 'application' }),
  permit: closed('user group hosts'),
  user: open('name password', { key: 'name' }),
  group: open('name', { key: 'name', children: ['member'] }),
  'security-role': closed('name', { key: 'name', children: names('user group special-subject run-as') }),
  'properties.wmqJms': open(
    'queueManager transportType hostName port connectionNameList channel userName password sslCipherSuite sslPeerName keyRepository backoutQueue backoutThreshold baseQueueName baseTopicName priority destinationRef messageSelector maxPoolDepth subscriptionDurability subscriptionName',
    single,
  ),
  'properties.db2.jcc': open(
    'serverName portNumber databaseName driverType user password currentSchema currentSQLID sslConnection sslCertLocation',
    single,
  ),
  'properties.postgresql': open(
    'serverName portNumber databaseName user password url currentSchema applicationName ssl sslMode sslCert sslKey sslRootCert',
    single,
  ),
};

const RULES = new Map(Object.entries({ ...TOP_LEVEL, ...NESTED }));

export const TOP_LEVEL_NAMES = Object.keys(TOP_LEVEL);

export const isProperties = (name: string): boolean => /^properties(\.|$)/.test(name);

export function ruleFor(name: string): Rule | undefined {
  if (name === 'jobStore') return RULES.get('databaseStore');
  return RULES.get(name) ?? (isProperties(name) ? { attributes: [], isSingle: true } : undefined);
}
