// The place is in the fragment, so every view has a link and the server has one page to serve.
import { type Query, withQuery } from '../api/request.js';
import { Store } from '../ui/store.js';

export interface Place {
  readonly path: string;
  readonly query: Readonly<Record<string, string | undefined>>;
}

function placeInAddress(): Place {
  const [, path = '/', query = ''] = /^#(\/[^?]*)\??(.*)$/.exec(location.hash) ?? [];
  return { path, query: Object.fromEntries(new URLSearchParams(query)) };
}

export const place = new Store(placeInAddress());

addEventListener('hashchange', () => place.set(placeInAddress()));

export const link = (path: string, query?: Query) => `#${withQuery(path, query)}`;

export const jobLink = (instanceId: number, tab = '', query?: Query) =>
  link(`/jobs/${instanceId}${tab && `/${tab}`}`, query);

export function go(href: string, { replace = false } = {}): void {
  history[replace ? 'replaceState' : 'pushState'](null, '', href);
  place.set(placeInAddress());
}

/** Changes some of this page's query. */
export function amend(changes: Query, options?: { replace?: boolean }): void {
  go(link(place.value.path, { ...place.value.query, ...changes }), options);
}

/** From the address, where anything may stand. */
export const wholeNumber = (text: string | undefined) => (/^\d{1,15}$/.test(text ?? '') ? Number(text) : undefined);
