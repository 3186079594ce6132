import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { serverMessages } from '../../messages/catalogue/server.js';
import { type ServerFolders, serverXmlOf } from '../../server/config/server-folders.js';
import { homeFolder, makeHome } from '../../server/home.js';
import { packageFolder } from '../../server/own-package.js';
import { hashPassword } from '../../server/security/passwords.js';
import { loadTls } from '../../server/security/tls.js';
import { ServerExit } from './server.js';
import { refuse } from './server-control.js';

export async function createServer(folders: ServerFolders): Promise<number> {
  const { name, config, output } = folders;
  if (existsSync(config)) return refuse(serverMessages.exists(config), ServerExit.nothingToDo);
  const password = randomBytes(12).toString('hex');
  const hash = await hashPassword(password);
  const template = readFileSync(join(packageFolder, 'templates/server.xml'), 'utf8');
  if (config.startsWith(join(homeFolder({}), 'servers'))) makeHome({});
  mkdirSync(dirname(config), { recursive: true });
  // It will hold database passwords, job logs and the repository.
  for (const folder of [config, output]) mkdirSync(folder, { recursive: true, mode: 0o750 });
  mkdirSync(join(config, 'dropins'));
  writeFileSync(
    serverXmlOf(folders),
    template.replace('HASH', () => hash),
    { mode: 0o640 },
  );
  const keys = join(output, 'resources/security');
  await loadTls({ generateIn: keys, hostNames: [] });

  console.log(`Server ${name} created.

Configuration  ${serverXmlOf(folders)}
Applications   ${join(config, 'dropins')}
Start it       zbatch server start ${name}

Sign in at     https://localhost:9443
User           admin
Password       ${password}   (shown only now: server.xml keeps its hash)
Certificate    ${join(keys, 'cert.pem')}`);
  return ServerExit.ok;
}
