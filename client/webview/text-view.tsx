import { useEffect } from 'preact/hooks';
import { CopyButton, Line } from './controls';
import { useAnswer } from './host';
import type { ViewProps } from './view-props';

/** What OpenSSL prints. */
export function TextView({ revision, index, reveal, find, findTurn }: ViewProps & { findTurn: number }) {
  const { command = '', lines = [] } = useAnswer(revision, 'text', index, reveal).value ?? {};
  const hits = find
    ? lines.flatMap((line, place) => (line.toLowerCase().includes(find.toLowerCase()) ? [place] : []))
    : [];
  const hit = hits[findTurn % hits.length] ?? lines.length;
  useEffect(() => {
    document.querySelector('.hit')?.scrollIntoView({ block: 'center' });
  }, [hit]);
  return (
    <>
      <pre class="code printout" role="group" tabIndex={0} aria-label={command}>
        {lines.map((line, place) => (
          <Line text={`${line}\n`} isHit={place === hit} />
        ))}
      </pre>
      <p class="note caption" aria-live="polite">
        {find && `${String(hits.length)} found. `}
        As from <span class="code">{command}</span>
        <CopyButton label="text" text={() => `${lines.join('\n')}\n`} />
      </p>
    </>
  );
}
