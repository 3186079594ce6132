import type { ItemReader } from '../../job/artifacts.js';
import { type ArtifactContext, withProperties } from '../../job/context.js';
import { codePage } from '../../records/code-pages.js';
import { type Member, readDirectory } from '../../zos/data-sets/directory.js';
import { Reference } from './reference.js';

async function membersOf(reference: Reference): Promise<Member[]> {
  const library = await reference.resolve();
  return reference.patiently(() => readDirectory(library));
}

/** The directory of a library. */
export async function listMembers(context: ArtifactContext, path: string): Promise<Member[]> {
  return membersOf(new Reference(withProperties(context, { path })));
}

const inEbcdic = (name: string) => codePage('1047').encode(name.padEnd(8));

/** Gives each member of a library as an item. It resumes after the last name, whatever has come or gone. */
export function memberReader(context: ArtifactContext): ItemReader<Member, string> {
  const reference = new Reference(context);
  reference.settings.allowOnly(['path', 'waitSeconds']);
  /** In reverse. */
  let waiting: Member[] = [];
  let last = '';
  return {
    async open(checkpoint) {
      last = checkpoint ?? '';
      waiting = (await membersOf(reference)).filter(({ name }) => inEbcdic(name).compare(inEbcdic(last)) > 0).reverse();
    },
    readItem() {
      const member = waiting.pop();
      last = member?.name ?? last;
      return member ?? null;
    },
    checkpointInfo: () => last,
  };
}
