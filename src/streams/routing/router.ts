import { joinWriterOutput } from '../../engine/join-writer-output.js';
import type { ArtifactFactory, ItemWriter } from '../../job/artifacts.js';
import type { ArtifactContext } from '../../job/context.js';
import { fileMessages } from '../../messages/catalogue/files.js';
import { BatchError } from '../../messages/errors.js';

export interface Route {
  readonly name: string;
  readonly factory: ArtifactFactory;
  readonly context: ArtifactContext;
  /** What the route's writer gets of an item. */
  readonly select?: (item: unknown) => unknown;
}

export interface Routing<Item> {
  readonly routes: readonly Route[];
  /** At least one. */
  routesOf(item: Item): readonly Route[];
}

type Checkpoints = Readonly<Record<string, unknown>>;
type RouteWriter = ItemWriter & { undoWrite?(): void };

/** A writer factory that hands each item to the writers of its routes. */
export function router<Item>(
  routingOf: (context: ArtifactContext) => Routing<Item>,
): ArtifactFactory<ItemWriter<Item>> {
  return Object.assign((context: ArtifactContext) => createWriter(routingOf(context)), {
    joinPartitions: (context: ArtifactContext, checkpoints: readonly unknown[]) =>
      joinRoutes(routingOf(context).routes, checkpoints),
  });
}

async function joinRoutes(routes: readonly Route[], checkpoints: readonly unknown[]): Promise<void> {
  for (const { name, factory, context } of routes) {
    const own = checkpoints.map((checkpoint) => (checkpoint as Checkpoints | null)?.[name] ?? null);
    await joinWriterOutput(factory, context, own);
  }
}

async function createWriter<Item>({ routes, routesOf }: Routing<Item>): Promise<ItemWriter<Item>> {
  const outputs: { route: Route; writer: RouteWriter }[] = [];
  for (const route of routes) outputs.push({ route, writer: (await route.factory(route.context)) as RouteWriter });
  // The engine undoes SQL, and a file writer undoes itself. Any other writer goes last, when least can still fail.
  const canUndo = ({ route, writer }: (typeof outputs)[number]) => Boolean(route.factory.sqlOnly || writer.undoWrite);
  outputs.sort((a, b) => Number(canUndo(b)) - Number(canUndo(a)));
  let opened: RouteWriter[] = [];

  async function open(saved: unknown): Promise<void> {
    const checkpoints = saved as Checkpoints | null;
    const [stored, present] = [Object.keys(checkpoints ?? {}).sort(), routes.map(({ name }) => name).sort()];
    if (checkpoints && `${stored}` !== `${present}`) throw new BatchError(fileMessages.routesChanged(stored, present));
    try {
      for (const { route, writer } of outputs) {
        await writer.open?.(checkpoints?.[route.name] ?? null);
        opened.push(writer);
      }
    } catch (error) {
      // The engine does not close a writer that failed to open.
      await closeAll();
      throw error;
    }
  }

  async function writeItems(items: Item[]): Promise<void> {
    const shares = new Map<Route, unknown[]>(routes.map((route) => [route, []]));
    for (const item of items) {
      for (const route of routesOf(item)) shares.get(route)?.push(route.select ? route.select(item) : item);
    }
    const written: typeof outputs = [];
    try {
      for (const output of outputs) {
        const share = shares.get(output.route) ?? [];
        if (share.length === 0) continue;
        await output.writer.writeItems(share);
        written.push(output);
      }
    } catch (cause) {
      for (const { writer } of written) writer.undoWrite?.();
      const stuck = written.find((output) => !canUndo(output));
      // Skipping the items would leave them in that route's output.
      throw stuck ? new BatchError(fileMessages.routeNotUndone(stuck.route.name, `${cause}`), { cause }) : cause;
    }
  }

  async function checkpointInfo(): Promise<Checkpoints> {
    const entries: [string, unknown][] = [];
    for (const { route, writer } of outputs) entries.push([route.name, (await writer.checkpointInfo?.()) ?? null]);
    return Object.fromEntries(entries);
  }

  /** Gives the errors, so that one does not keep the others open. */
  async function closeAll(): Promise<unknown[]> {
    const failures: unknown[] = [];
    const closing = opened;
    opened = [];
    for (const writer of closing) {
      try {
        await writer.close?.();
      } catch (error) {
        failures.push(error);
      }
    }
    return failures;
  }

  async function close(): Promise<void> {
    const failures = await closeAll();
    if (failures.length > 0) throw failures[0];
  }

  return { open, writeItems, checkpointInfo, close, joinPartitions: (saved) => joinRoutes(routes, saved) };
}
