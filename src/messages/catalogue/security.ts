import { message } from '../message.js';

export const securityMessages = {
  notThisJob: message(
    'CWWKY0302W',
    (user: string, instanceId: number) =>
      `User ${user} is not authorized to perform batch operations associated with job instance ${instanceId}.`,
  ),
  noRole: message('CWWKY0303W', (user: string) => `User ${user} is not authorized to perform any batch operations.`),
  mayNotSubmit: message('CWWKY0304W', (user: string) => `User ${user} is not authorized to start batch jobs.`),
  adminOnly: message('ZBT7601E', (user: string, what: string) => `User ${user} needs the role batchAdmin to ${what}.`),
  notDeployed: message(
    'ZBT7602E',
    (owner: string) =>
      `A job that is sent with a request cannot give ${owner} a command or SQL text. Deploy the job with its application.`,
  ),
  pathNotGranted: message(
    'ZBT7603E',
    (path: string, application: string, folders: readonly string[]) =>
      `${path} comes from the request, and lies outside the folders that server.xml grants application ${application}: ${folders.join(', ')}.`,
  ),
  resourceNotGranted: message(
    'ZBT7604E',
    (path: string) => `${path} comes from the request, so it must be a file of the application.`,
  ),
  moduleNotGranted: message(
    'ZBT7619E',
    (path: string) => `${path} comes from the request, so its name must not end in .so, as a module's does.`,
  ),
  urlNotGranted: message(
    'ZBT7605E',
    (application: string) =>
      `A request cannot give the URL of a database server. Name a data source that server.xml grants application ${application}.`,
  ),
  dataSourceWithheld: message(
    'ZBT7617E',
    (name: string) =>
      `server.xml has the data source "${name}", but this application cannot use it: its <grant> leaves it out, it holds the job repository, or zbatch has no driver for it.`,
  ),
  grantedFolderMissing: message(
    'ZBT7618E',
    (path: string) => `server.xml grants the folder ${path}, but it does not exist. Create it, or name a file in it.`,
  ),
  signInNeeded: message('ZBT7606E', () => 'Sign in with a user name and password.'),
  signInFailed: message('ZBT7607E', () => 'The user name or password is wrong.'),
  tokenNeeded: message(
    'ZBT7608E',
    () =>
      'This server has no user registry, so it asks for the token in its token file. Send that as a bearer token, or as the password.',
  ),
  throttled: message(
    'ZBT7609E',
    (seconds: number) => `Too many sign-ins have failed. Try again in ${seconds} seconds.`,
  ),
  foreignHost: message(
    'ZBT7610E',
    () => 'With no user registry, this server answers only to localhost and loopback addresses.',
  ),
  foreignOrigin: message('ZBT7611E', () => 'Requests from pages of other sites are refused.'),
  tokenFileOpen: message(
    'ZBT7612E',
    (file: string, shortest: number) =>
      `The token file ${file} must be yours, be readable by you alone, and hold ${shortest} characters or more. Delete it, and the server makes a new one.`,
  ),
  badKeyStore: message(
    'ZBT7613E',
    (file: string, cause: string) =>
      `The key store ${file} cannot be used: ${cause}. It must be PEM or PKCS#12; docs/security.md shows how to export one.`,
  ),
  badPasswordHash: message(
    'ZBT7614E',
    (user: string) =>
      `The {hash} password of user ${user} is not one that zbatch can check. Make a new one with "zbatch server hash-password".`,
  ),
  auditNotSaved: message(
    'ZBT7615W',
    (entry: string, cause: string) => `The audit entry ${entry} cannot be saved: ${cause}`,
  ),
  idempotencyConflict: message(
    'ZBT7616E',
    (instanceId: number) =>
      `This idempotency key started job instance ${instanceId}, with another job or other parameters. Use a new key.`,
  ),
};
