import type { ArtifactFactory, ItemWriter } from '../../job/artifacts.js';
import type { ArtifactContext } from '../../job/context.js';
import { Settings } from '../../job/settings.js';
import { fileMessages } from '../../messages/catalogue/files.js';
import { BadRecordError } from '../../messages/errors.js';
import { plainText, requiredField } from '../columns/item-values.js';
import { type Route, router } from './router.js';

const ROUTE_PROPERTIES = ['writer', 'when', 'item'];
const AN_ITEM = 'an item for routingWriter';

/** A route's writer gets the properties that start with the route's name and a dot, and an SQL one the data source. */
function routeIn(context: ArtifactContext, name: string, factory: ArtifactFactory): Route {
  const own = <Value>(values: Readonly<Record<string, Value>>) =>
    Object.fromEntries(
      Object.entries(values).flatMap(([key, value]) => {
        if (key === 'dataSource') return factory.sqlOnly ? [[key, value]] : [];
        const rest = key.slice(name.length + 1);
        return key.startsWith(`${name}.`) && !ROUTE_PROPERTIES.includes(rest) ? [[rest, value]] : [];
      }),
    );
  return {
    name,
    factory,
    context: { ...context, properties: own(context.properties), segments: own(context.segments) },
  };
}

function settingsFor(context: ArtifactContext, routeNames: readonly string[], own: readonly string[]): Settings {
  const keys = Object.keys(context.properties);
  // A step has one data source, and the engine looks for it in the writer's own properties.
  const prefixed = keys.filter((key) =>
    routeNames.some((name) => key.startsWith(`${name}.`) && key !== `${name}.dataSource`),
  );
  return new Settings('routingWriter', context.properties).allowOnly([...own, 'dataSource', ...prefixed]);
}

/** The routing writer of job files, whose routes name their writers among `artifacts`. */
export function routingWriterOver(artifacts: () => Readonly<Record<string, ArtifactFactory>>) {
  return router<unknown>((context) => {
    const names = Object.keys(context.properties).flatMap((key) => /^([^.]+)\.writer$/.exec(key)?.[1] ?? []);
    const settings = settingsFor(context, names, ['field']);
    const field = settings.required('field');
    if (names.length === 0) settings.required('ROUTE.writer');
    const writers = Object.keys(artifacts()).filter((ref) => ref.endsWith('Writer'));
    const byKind = new Map<string, Route[]>();

    const routes = names.map((name) => {
      const factory = artifacts()[settings.choice(`${name}.writer`, writers) ?? ''] as ArtifactFactory;
      const part = settings.optional(`${name}.item`);
      const route = {
        ...routeIn(context, name, factory),
        ...(part && { select: (item: unknown) => requiredField(item, part, AN_ITEM) }),
      };
      for (const kind of new Set(settings.list(`${name}.when`) ?? [name]))
        byKind.set(kind, [...(byKind.get(kind) ?? []), route]);
      return route;
    });

    function routesOf(item: unknown): readonly Route[] {
      const kind = requiredField(item, field, AN_ITEM);
      const chosen = byKind.get(plainText(kind)?.trim() ?? '') ?? byKind.get('*');
      if (!chosen) throw new BadRecordError(fileMessages.noRoute(kind, [...byKind.keys()]));
      return chosen;
    }
    return { routes, routesOf };
  });
}

/** A writer that gives each item to the writer, or the writers, that `pick` names. */
export function routeBy<Item, Name extends string = string>(
  pick: (item: Item) => NoInfer<Name> | readonly NoInfer<Name>[],
  writers: Readonly<Record<Name, ArtifactFactory<ItemWriter<never>>>>,
): ArtifactFactory<ItemWriter<Item>> {
  return router((context) => {
    const names = Object.keys(writers) as Name[];
    settingsFor(context, names, []);
    const byName = new Map(names.map((name) => [name, routeIn(context, name, writers[name])]));

    function routesOf(item: Item): readonly Route[] {
      const picked = pick(item);
      const chosen = [...new Set([picked].flat())].map((name) => byName.get(name as Name));
      if (chosen.length > 0 && chosen.every((route) => route !== undefined)) return chosen;
      throw new BadRecordError(fileMessages.noRoute(picked, names));
    }
    return { routes: [...byName.values()], routesOf };
  });
}
