// What stands in for data that is not there.
import type { ComponentChildren } from 'preact';
import type { ApiError } from '../api/request.js';
import { type Resource, refresh } from '../api/use-resource.js';

export function Empty({ title, children }: { title: string; children?: ComponentChildren }) {
  return (
    <div class="empty">
      <strong>{title}</strong>
      {children && <p>{children}</p>}
    </div>
  );
}

export function Problem({ error, children }: { error: ApiError | undefined; children?: ComponentChildren }) {
  if (!error) return null;
  return (
    <div class="notice bad" role="alert">
      <p class="verbatim">
        {error.message} {error.id && <span class="message-id">{error.id}</span>}
      </p>
      {children}
    </div>
  );
}

export function Loading({ what }: { what: string }) {
  return (
    <div class="empty loading" role="status">
      Loading {what}…
    </div>
  );
}

interface LoadedProps<Data> {
  readonly from: Resource<Data>;
  /** As in "Loading the jobs". */
  readonly what: string;
  readonly children: (data: Data) => ComponentChildren;
}

export function Loaded<Data>({ from: { data, error }, what, children }: LoadedProps<Data>) {
  if (data === undefined && error?.isOutage)
    return <Empty title={`Cannot load ${what}`}>This page fills in as soon as the server answers.</Empty>;
  // An outage and the end of a session are told once, for the whole page.
  const isToldHere = !error?.isOutage && error?.status !== 401;
  return (
    <>
      <Problem error={isToldHere ? error : undefined}>
        <button type="button" onClick={refresh}>
          Try again
        </button>
      </Problem>
      {data === undefined ? !error && <Loading what={what} /> : children(data)}
    </>
  );
}
