import { racfMessages } from '../../messages/catalogue/zos.js';
import { formatMessage } from '../../messages/message.js';
import { applyRacfCommands } from '../../zos/emulation/racf/apply.js';
import { racfFault, readRacfCommands } from '../../zos/emulation/racf/commands.js';
import { systemFolder } from '../../zos/emulation/system-folder.js';
import { printable } from '../output.js';
import { readCards } from './system.js';

export async function applyFiles(files: readonly string[]): Promise<void> {
  const commands = files.flatMap((file) => {
    const found = readRacfCommands(readCards(file), file);
    if (found.length === 0) throw racfFault(file, 'it holds no command');
    return found;
  });
  for (const warning of await applyRacfCommands(commands)) console.error(printable(formatMessage(warning)));
  console.log(formatMessage(racfMessages.applied(commands.length, systemFolder())));
}
