import type { ComponentChildren } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { ObjectView as Shown } from '../../core/inspect/browser';
import type { Surroundings } from '../protocol';
import { Asn1View } from './asn1-view';
import { DetailsView } from './details-view';
import { placeAfter } from './focus';
import { useStored, type ViewName } from './host';
import { TextView } from './text-view';

const VIEWS: readonly (readonly [ViewName, string])[] = [
  ['details', 'Details'],
  ['asn1', 'ASN.1'],
  ['text', 'OpenSSL Text'],
];

/** An SSH certificate and a symmetric key have no ASN.1, and OpenSSL prints neither. */
const ONLY_DETAILS = VIEWS.slice(0, 1);

/** The three views of an object, under `children`, with a box to find text in them. */
export function ObjectView({
  shown,
  revision,
  edition,
  reveal,
  surroundings,
  canEdit,
  children,
}: {
  shown: Shown;
  revision: number;
  edition: number;
  reveal: boolean;
  surroundings: Surroundings | undefined;
  canEdit: boolean;
  children: ComponentChildren;
}) {
  const [chosen = 'details', setView] = useStored('view');
  const views = shown.hasDer ? VIEWS : ONLY_DETAILS;
  const view = shown.hasDer ? chosen : 'details';
  const [{ find, findTurn }, setFind] = useState({ find: '', findTurn: 0 });
  const box = useRef<HTMLInputElement>(null);
  const tabs = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const focusBox = (event: KeyboardEvent) => {
      if (event.key === 'f' && (event.ctrlKey || event.metaKey)) box.current?.select();
    };
    window.addEventListener('keydown', focusBox);
    return () => {
      window.removeEventListener('keydown', focusBox);
    };
  }, []);

  function turn(event: KeyboardEvent): void {
    const from = views.findIndex(([name]) => name === view);
    const place = placeAfter(event, from, views.length);
    if (place === undefined) return;
    event.preventDefault();
    setView(views[place]?.[0] ?? view);
    tabs.current?.querySelectorAll('button')[place]?.focus();
  }

  const props = { revision, index: shown.index, reveal, find };
  // A view starts anew for another object, and when secrets are hidden again.
  const key = `${String(shown.index)} ${String(reveal)}`;
  return (
    <main tabIndex={-1} class={view}>
      {children}
      <div class="toolbar">
        <div ref={tabs} role="tablist" aria-label="Views" onKeyDown={turn}>
          {views.map(([name, title]) => (
            <button
              type="button"
              role="tab"
              id={`tab-${name}`}
              aria-selected={name === view}
              aria-controls="view"
              tabIndex={name === view ? 0 : -1}
              onClick={() => {
                setView(name);
              }}
            >
              {title}
            </button>
          ))}
        </div>
        <input
          ref={box}
          type="search"
          aria-label="Find"
          placeholder={shown.hasRevoked && view === 'details' ? 'Find a serial, date or reason' : 'Find'}
          onInput={({ currentTarget }) => {
            setFind({ find: currentTarget.value.trim(), findTurn: 0 });
          }}
          onKeyDown={event => {
            if (event.key === 'Enter')
              setFind({ find, findTurn: Math.max(0, findTurn + (event.shiftKey ? -1 : 1)) });
          }}
        />
      </div>
      <div id="view" role="tabpanel" aria-labelledby={`tab-${view}`} key={key}>
        {view === 'details' && <DetailsView {...shown} {...props} surroundings={surroundings} />}
        {view === 'asn1' && (
          <Asn1View
            {...props}
            edition={edition}
            size={shown.size}
            canEdit={canEdit && shown.object.parent === undefined}
            findTurn={findTurn}
          />
        )}
        {view === 'text' && <TextView {...props} findTurn={findTurn} />}
      </div>
    </main>
  );
}
