import { useEffect, useLayoutEffect, useState } from 'preact/hooks';
import type { ObjectView as Shown } from '../../core/inspect/browser';
import type { FileProblem } from '../../core/inspect/model';
import type { FilePage, News } from '../protocol';
import { useAnnouncement } from './announce';
import { BundleBar, useBundleEdit } from './bundle-bar';
import { Banner, Button, FileText } from './controls';
import { Header } from './heading';
import { inBrowser, send, useAnswer, useNews, useStored } from './host';
import { ObjectList } from './object-list';
import { ObjectView } from './object-view';
import { SignersView } from './signers-view';

function Problems({ problems, more }: { problems: readonly FileProblem[]; more: number }) {
  return (
    <>
      {problems.map(({ severity, line, message, hasCleanCopy }, index) => (
        <Banner key={index} severity={severity}>
          {line !== undefined && `Line ${String(line)}: `}
          <FileText text={message} />{' '}
          {hasCleanCopy && (
            <button type="button" class="link" onClick={() => send('saveCleanCopy')}>
              Save a Clean Copy
            </button>
          )}
        </Banner>
      ))}
      {more > 0 && <p class="note">And {more} more problems, which "pkiw lint" lists.</p>}
    </>
  );
}

function Action({
  icon,
  primary,
  children,
  ...message
}: { icon: string; primary?: boolean; children: string } & (
  | { name: 'copyPem' | 'more'; index: number }
  | { name: 'unlock' | 'decrypt' | 'signRequest' | 'openAsText' | 'openOtherwise' }
)) {
  const act = () => {
    if ('index' in message) send(message.name, message.index);
    else send(message.name);
  };
  return (
    <Button icon={icon} primary={primary === true} onClick={act}>
      {children}
    </Button>
  );
}

/** Stays for as long as a signature is wrong. Where its issuer is not known, that goes by the edits that were made. */
function BrokenBanner({ page, shown, resign }: { page: FilePage; shown: Shown; resign: () => void }) {
  const [heard, setHeard] = useState<News & { page: 'signature' }>();
  useNews(news => news.page === 'signature' && setHeard(news));
  const state = heard?.index === shown.index && heard.edition === page.edition ? heard.state : 'unknown';
  const isEdited = page.broken.includes(shown.index);
  const { kind } = shown.object;
  const isBroken = state !== 'right' && (state !== 'unknown' || isEdited);
  const text = isEdited
    ? `An edit breaks its ${kind === 'pkcs12' ? 'MAC' : 'signature'}, so verifiers will refuse it. `
    : `Its signature does not fit ${kind === 'request' ? 'its own' : "its issuer's"} key. `;
  useAnnouncement(isBroken ? text : '');
  if (!isBroken) return null;
  return (
    <Banner severity="warning">
      {text}
      {/^(certificate|request|crl)$/.test(kind) && (
        <button type="button" class="link" onClick={resign}>
          Re-sign with a Key…
        </button>
      )}
    </Banner>
  );
}

function LackingBanner({ titles, canAdd }: { titles: readonly string[]; canAdd: boolean }) {
  return (
    <Banner severity="warning">
      A server that sends only this file is refused by curl and most clients.{' '}
      {(canAdd || !inBrowser) && (
        <button type="button" class="link" onClick={() => send(canAdd ? 'completeChain' : 'buildChain')}>
          {canAdd ? <FileText text={`Add ${titles.join(', ')} to This File`} /> : 'Build Chain…'}
        </button>
      )}
    </Banner>
  );
}

function UncheckedBanner() {
  return (
    <Banner severity="info">
      This store was read without its passphrase, so its integrity is not checked and it cannot be edited.{' '}
      <button type="button" class="link" onClick={() => send('unlock')}>
        Enter Its Passphrase…
      </button>
    </Banner>
  );
}

export function FileView(page: FilePage) {
  const { name, hasFile, format, total, problems, moreProblems } = page;
  if (total > 0) return <Objects {...page} />;
  return (
    <div class="page">
      <main tabIndex={-1}>
        <Header
          heading={{
            title: name,
            description: problems.some(({ code }) => code === 'other-format')
              ? 'Another kind of file'
              : 'Nothing could be read',
          }}
        >
          {hasFile && format !== 'der' && (
            <Action name="openAsText" icon="file-code">
              Open as Text
            </Action>
          )}
          {hasFile && (
            <Action name="openOtherwise" icon="go-to-file">
              Open With…
            </Action>
          )}
        </Header>
        <Problems problems={problems} more={moreProblems} />
      </main>
    </div>
  );
}

/** What the index says of the object on screen. */
function useSurroundings(
  shown: { index: number } | undefined,
  revision: number,
  choose: (index: number) => void,
) {
  const [heard, setHeard] = useState<News & { page: 'surroundings' }>();
  useNews(news => {
    if (news.page === 'select') choose(news.index);
    if (news.page === 'surroundings') setHeard(news);
  });
  // After the first paint, which the index must not hold up.
  useEffect(() => {
    if (shown) send('follow', shown.index);
  }, [shown]);
  const isCurrent = heard?.index === shown?.index && heard?.revision === revision;
  return { surroundings: isCurrent ? heard.surroundings : undefined, turn: heard?.turn };
}

/** What most people open such an object for. */
function NextStep({ shown, hasFile }: { shown: Shown; hasFile: boolean }) {
  return (
    <>
      {shown.locked && (
        <Action name="unlock" icon="unlock" primary>
          Enter Passphrase…
        </Action>
      )}
      {shown.object.kind === 'request' && !inBrowser && (
        <Action name="signRequest" icon="edit" primary>
          Sign Request…
        </Action>
      )}
      {shown.isEncrypted && hasFile && !inBrowser && (
        <Action name="decrypt" icon="unlock" primary>
          Decrypt…
        </Action>
      )}
    </>
  );
}

function Objects(page: FilePage) {
  const { revision, hasFile, format, total, first, problems, moreProblems, canEdit } = page;
  const [stored, select] = useStored('selected');
  const selected = stored !== undefined && stored < total ? stored : first;
  useLayoutEffect(() => {
    if (page.selected !== undefined) select(page.selected);
  }, [revision]);
  // Secrets are shown for one object at a time, and not for what takes its place when the file changes.
  const [revealed, setRevealed] = useState('');
  const reveal = revealed === `${String(revision)} ${String(selected)}`;
  const { value: answered, failure } = useAnswer(revision, 'object', selected, reveal);
  const [early] = useState(page.early);
  const shown = answered ?? (early?.index === selected && failure === undefined ? early : undefined);
  const choose = (index: number) => {
    setRevealed('');
    select(index);
  };
  const { act, remarks } = useBundleEdit(page, selected, choose);
  const { surroundings, turn } = useSurroundings(answered, revision, choose);
  return (
    <div class="page">
      {total > 1 && (
        <ObjectList {...page} selected={selected} turn={turn} select={choose}>
          {canEdit && <BundleBar store={page.store} act={act} />}
        </ObjectList>
      )}
      {failure !== undefined && (
        <main tabIndex={-1}>
          <Banner severity="error">{failure}</Banner>
        </main>
      )}
      {shown && (
        <ObjectView
          canEdit={canEdit}
          surroundings={surroundings}
          shown={shown}
          revision={revision}
          edition={page.edition}
          reveal={reveal && shown.index === selected}
        >
          <Header heading={{ ...shown.object, ...surroundings?.refinement }}>
            <NextStep shown={shown} hasFile={hasFile} />
            {shown.hasSecrets && (
              <Button
                icon={reveal ? 'eye-closed' : 'eye'}
                onClick={() => {
                  setRevealed(reveal ? '' : `${String(revision)} ${String(selected)}`);
                }}
              >
                {reveal ? 'Hide Secrets' : 'Reveal Secrets'}
              </Button>
            )}
            {shown.hasPem && shown.object.kind !== 'pkcs12' && (
              <Action name="copyPem" index={shown.index} icon="copy">
                Copy PEM
              </Action>
            )}
            {hasFile && format !== 'der' && !page.store && (
              <Action name="openAsText" icon="file-code">
                Open as Text
              </Action>
            )}
            {canEdit &&
              total === 1 &&
              ((format === 'pem' && shown.object.kind === 'certificate') ||
                ((page.store !== undefined || shown.object.kind === 'pkcs7') && !shown.locked)) && (
                <Button icon="add" onClick={act('add')}>
                  Add…
                </Button>
              )}
            <Action name="more" index={shown.index} icon="ellipsis">
              More
            </Action>
          </Header>
          {surroundings?.message && <SignersView {...surroundings.message} />}
          <div>
            <BrokenBanner page={page} shown={shown} resign={act('resign')} />
          </div>
          {hasFile && surroundings && surroundings.lacking.length > 0 && (
            <LackingBanner
              titles={surroundings.lacking}
              canAdd={canEdit && (format === 'pem' || shown.object.parent !== undefined)}
            />
          )}
          {page.store && total > 1 && page.locked.includes(0) && <UncheckedBanner />}
          {remarks}
          <Problems problems={[...problems, ...shown.faults]} more={moreProblems} />
        </ObjectView>
      )}
    </div>
  );
}
