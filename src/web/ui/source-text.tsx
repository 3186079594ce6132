import { Scroller } from './layout.js';

/** With line numbers, by which messages point into a job. */
export function SourceText({ label, text }: { label: string; text: string }) {
  const source = text.trimEnd();
  const numbers = source.split('\n').map((_, index) => index + 1);
  return (
    <Scroller label={label} kind="source">
      <pre class="muted" aria-hidden="true">
        {numbers.join('\n')}
      </pre>
      <pre>{source}</pre>
    </Scroller>
  );
}
