import { Scroller } from './layout.js';

export function SourceText({ text }: { text: string }) {
  return (
    <Scroller label="Text of the job" kind="source">
      <pre>{text}</pre>
    </Scroller>
  );
}
