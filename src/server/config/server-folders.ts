import { basename, dirname, join, resolve } from 'node:path';
import { configMessages } from '../../messages/catalogue/config.js';
import { InvalidInputError } from '../../messages/errors.js';
import { homeFolder } from '../home.js';

/** Liberty's layout. */
export interface ServerFolders {
  readonly name: string;
  readonly user: string;
  /** Holds server.xml. */
  readonly config: string;
  /** What the server writes. It is `config`, unless WLP_OUTPUT_DIR is set. */
  readonly output: string;
}

export function serversFolder(): string {
  const { WLP_USER_DIR } = process.env;
  return join(WLP_USER_DIR ? resolve(WLP_USER_DIR) : homeFolder({}), 'servers');
}

export function foldersOfServer(name: string): ServerFolders {
  if (!/^[\p{L}\d_+][\p{L}\d_+.-]*$/u.test(name)) throw new InvalidInputError(configMessages.badServerName(name));
  return foldersAround(join(serversFolder(), name));
}

export function foldersAround(config: string): ServerFolders {
  const name = basename(config);
  const { WLP_OUTPUT_DIR } = process.env;
  return {
    name,
    user: dirname(dirname(config)),
    config,
    output: WLP_OUTPUT_DIR ? resolve(WLP_OUTPUT_DIR, name) : config,
  };
}

export const serverXmlOf = ({ config }: ServerFolders): string => join(config, 'server.xml');

/** Holds nothing that cannot be made again. */
export const workareaOf = ({ output }: ServerFolders): string => join(output, 'workarea');

export function folderVariables({ name, user, config, output }: ServerFolders): Record<string, string> {
  return {
    'wlp.install.dir': `${dirname(user)}/`,
    'wlp.user.dir': `${user}/`,
    'wlp.server.name': name,
    'server.config.dir': `${config}/`,
    'server.output.dir': `${output}/`,
    'shared.app.dir': `${user}/shared/apps/`,
    'shared.config.dir': `${user}/shared/config/`,
    'shared.resource.dir': `${user}/shared/resources/`,
  };
}
