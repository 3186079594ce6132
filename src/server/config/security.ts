// Who may sign in, with which roles, and where and with which certificate the server listens.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { configMessages } from '../../messages/catalogue/config.js';
import { safMessages } from '../../messages/catalogue/zos.js';
import { didYouMean } from '../../messages/near-name.js';
import { ROLES } from '../../operator/access.js';
import { isLoopbackName } from '../security/authenticator.js';
import type {
  AuthenticationSettings,
  KeyStoreSettings,
  Registry,
  RoleBinding,
  SafSettings,
} from '../security/settings.js';
import type { ConfigElement } from './config-element.js';
import { readSaf } from './saf.js';
import type { Endpoint, ServerConfig } from './server-config.js';
import type { ServerFolders } from './server-folders.js';

/** To ignore one of these would let other people in than the site means to. */
export const OTHER_REGISTRIES = ['ldapRegistry', 'federatedRepository'];

const DEFAULT_HTTPS_PORT = 9443;
const NO_PORT = -1;

const namesOf = (elements: readonly ConfigElement[]) => elements.flatMap((element) => element.required('name') ?? []);

function userOf(element: ConfigElement, nameAttribute: string, passwordAttribute: string) {
  const name = element.required(nameAttribute);
  const password = element.required(passwordAttribute) && element.password(passwordAttribute, { mayBeHash: true });
  return name && password ? [{ name, password }] : [];
}

function registryOf(element: ConfigElement, saf: SafSettings | undefined): Registry {
  if (saf) return { realm: element.text('realm') ?? 'SAF', saf, users: [], groups: [] };
  if (element.node.name === 'quickStartSecurity')
    return { realm: 'QuickStartSecurityRealm', users: userOf(element, 'userName', 'userPassword'), groups: [] };
  return {
    realm: element.text('realm') ?? 'BasicRegistry',
    ignoresCase: element.boolean('ignoreCaseForAuthentication'),
    users: element.children('user').flatMap((user) => userOf(user, 'name', 'password')),
    groups: element
      .children('group')
      .map((group) => ({ name: group.required('name') ?? '', members: namesOf(group.children('member')) })),
  };
}

function bindingOf(element: ConfigElement, registry: Registry, hasLocalUsers: boolean): RoleBinding[] {
  const role = element.required('name') && element.choice('name', ROLES);
  const [users = [], groups = []] = (['user', 'group'] as const).map((kind) => {
    if (registry.saf) return namesOf(element.children(kind)).map((name) => name.toUpperCase());
    const known = registry[`${kind}s`].map(({ name }) => name);
    for (const member of element.children(kind)) {
      const name = member.text('name');
      // A caller of the local adapter is the operating system's user, whom the registry need not know.
      if (name && !known.includes(name) && !(kind === 'user' && hasLocalUsers))
        member.report(configMessages.notInRegistry(kind, name, didYouMean(name, known)));
    }
    return namesOf(element.children(kind));
  });
  const subjects = element
    .children('special-subject')
    .filter((subject) => subject.required('type') && subject.choice('type', ['EVERYONE', 'ALL_AUTHENTICATED_USERS']));
  return role ? [{ role, users, groups, everyone: subjects.length > 0 }] : [];
}

function readAuthentication(server: ConfigElement, folder: string): AuthenticationSettings {
  for (const other of server.children(...OTHER_REGISTRIES))
    other.refuseStart(
      `<${other.node.name}>`,
      'List the users in a <basicRegistry>, and their roles in <authorization-roles>, or use <safRegistry>.',
    );
  const [first, second] = server.children('basicRegistry', 'quickStartSecurity', 'safRegistry');
  const saf = readSaf(server, first);
  if (!first) return { tokenFile: join(folder, 'token') };
  second?.reportSecond('user registry', first);
  const registry = registryOf(first, saf);
  const roles = server.withId('com.ibm.ws.batch', 'authorization-roles')?.children('security-role') ?? [];
  if (saf?.roleProfiles) {
    roles[0]?.report(safMessages.rolesIgnored());
    return { registry, bindings: [] };
  }
  if (roles.length === 0) first.report(configMessages.nobodyHasRole());
  return {
    registry,
    bindings: roles.flatMap((role) => bindingOf(role, registry, server.children('zosLocalAdapters').length > 0)),
  };
}

function endpointOf(element: ConfigElement, isLoopbackOnly: boolean): Endpoint[] {
  const [httpPort = NO_PORT, httpsPort = DEFAULT_HTTPS_PORT] = ['httpPort', 'httpsPort'].map((name) =>
    element.parsed(name, 'a port up to 65535, or -1 for none', (text) =>
      /^(-1|\d+)$/.test(text) && Number(text) <= 65_535 ? Number(text) : undefined,
    ),
  );
  if (element.boolean('enabled') === false) return [];
  if (httpsPort === NO_PORT) {
    if (httpPort !== NO_PORT) element.refuseStart('HTTP and no HTTPS', 'Give the endpoint an httpsPort.', 'httpsPort');
    return [];
  }
  let host = element.text('host') ?? element.variable('defaultHostName') ?? 'localhost';
  if (isLoopbackOnly && !isLoopbackName(host))
    host = element.report(configMessages.loopbackOnly(host), 'host') ?? 'localhost';
  return [{ host: host === '*' ? undefined : host, httpsPort, httpPort: httpPort === NO_PORT ? undefined : httpPort }];
}

/** The first endpoint's, or else the server's default. */
function keyStoreElement(server: ConfigElement): ConfigElement | undefined {
  const ssl =
    server.child('httpEndpoint').follow('sslOptions', ['sslOptions'])?.follow('ssl', ['ssl']) ??
    (server.child('sslDefault').text('sslRef') === 'defaultSSLConfig'
      ? undefined
      : server.child('sslDefault').follow('ssl', ['ssl'])) ??
    server.withId('defaultSSLConfig', 'ssl');
  if (ssl?.boolean('clientAuthentication'))
    ssl.refuseStart('client certificates', 'Remove clientAuthentication.', 'clientAuthentication');
  const isDefault = (ssl?.text('keyStoreRef') ?? 'defaultKeyStore') === 'defaultKeyStore';
  return isDefault ? server.withId('defaultKeyStore', 'keyStore') : ssl?.follow('keyStore', ['keyStore']);
}

function readKeyStore(server: ConfigElement, folder: string, endpoints: readonly Endpoint[]): KeyStoreSettings {
  const element = keyStoreElement(server);
  const password = element?.password('password') ?? server.variable('keystore_password');
  // The one that Liberty made, which the site's clients already trust.
  const inherited = password === undefined ? undefined : [join(folder, 'key.p12')].find(existsSync);
  const written = element?.text('location') ?? '';
  if (/^safkeyring|\.(jks|jceks)$/i.test(written))
    element?.refuseStart('a Java key store or a SAF key ring', 'Export the key as PKCS#12 or PEM.', 'location');
  return {
    location: element?.path('location', folder) ?? inherited,
    keyFile: element?.path('keyFile', folder),
    password,
    generateIn: folder,
    hostNames: endpoints.flatMap(({ host }) => host ?? []),
  };
}

export function readSecurity(
  server: ConfigElement,
  { output }: ServerFolders,
): Pick<ServerConfig, 'authentication' | 'endpoints' | 'keyStore'> {
  const folder = join(output, 'resources/security');
  const authentication = readAuthentication(server, folder);
  const elements = server.children('httpEndpoint');
  const endpoints = (elements.length > 0 ? elements : [server.child('httpEndpoint')]).flatMap((element) =>
    endpointOf(element, !authentication.registry),
  );
  return { authentication, endpoints, keyStore: readKeyStore(server, folder, endpoints) };
}
