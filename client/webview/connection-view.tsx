import type { ComponentChildren } from 'preact';
import type { Status } from '../../core/inspect/model';
import type { ConnectionPage } from '../protocol';
import { useAnnouncement } from './announce';
import { ClientsView } from './clients-view';
import { Banner, Button, FileText, Section } from './controls';
import { Fields } from './fields';
import { Header, StatusIcon } from './heading';
import { send } from './host';
import { PlaceLink } from './trust-view';

type Result = NonNullable<ConnectionPage['result']>;

const ROOTS: Readonly<Record<string, string>> = {
  public: 'A public root.',
  settings: 'Trusted by pki.trustedRoots.',
  system: 'Trusted by this system.',
  workspace: 'It is in the workspace, but is not a trusted root.',
};

const MOST_NAMES = 8;
const CANCELLED: Status = { level: 'warning', label: 'Cancelled', detail: 'nothing was checked' };

function Member(props: {
  level: Status['level'];
  title: string;
  note: string;
  children?: ComponentChildren;
}) {
  return (
    <li>
      <StatusIcon
        status={{
          level: props.level,
          label: '',
          detail: '',
          ...(props.level === 'good' && { unconfirmed: true }),
        }}
      />
      <div>
        <strong>
          <FileText text={props.title} />
        </strong>
        {props.children}
        <p class="note">
          <FileText text={props.note} />
        </p>
      </div>
    </li>
  );
}

function Chain({ report: { chain, missing, root }, links }: Result) {
  return (
    <Section title="Chain, as sent">
      <ol class="trust indented" aria-label="Chain">
        {chain.map(({ title, names = [], notAfter, link }, place) => {
          const more = names.length > MOST_NAMES ? ` and ${String(names.length - MOST_NAMES)} more` : '';
          const facts = [
            link.level === 'good' ? link.label : `${link.label}: it ${link.detail}`,
            names.length > 0 && `For ${names.slice(0, MOST_NAMES).join(', ')}${more}`,
            notAfter && `Until ${notAfter.slice(0, 10)}`,
          ];
          return (
            <Member
              level={link.level}
              title={`${String(place + 1)}. ${title}`}
              note={`${facts.filter(Boolean).join('. ')}.`}
            />
          );
        })}
        {missing.map(({ title, file }, place) => (
          <Member
            level="bad"
            title={title}
            note={
              file
                ? 'The server must send this too.'
                : 'It is not in the workspace or the trusted roots either.'
            }
          >
            <span class="badge">not sent</span>
            {links.missing[place] && <PlaceLink {...links.missing[place]} />}
          </Member>
        ))}
        {root && root.origin !== 'server' && (
          <Member
            level={root.origin === 'workspace' ? 'warning' : 'good'}
            title={root.title}
            note={ROOTS[root.origin] ?? ''}
          >
            <span class="badge">root</span>
            {links.root && <PlaceLink {...links.root} />}
          </Member>
        )}
      </ol>
    </Section>
  );
}

function Details(result: Result) {
  const { report, fields, links } = result;
  const { problems, workspace, chain } = report;
  const [before = '', after = ''] =
    workspace && links.workspace ? workspace.message.split(workspace.file) : [];
  return (
    <>
      {problems.map(({ level, label, detail }) => (
        <Banner severity={level === 'bad' ? 'error' : 'warning'}>
          <strong>{label}</strong>: <FileText text={detail} />
        </Banner>
      ))}
      {links.workspace && (
        <Banner severity={workspace?.relation === 'older' ? 'warning' : 'info'}>
          {before}
          <PlaceLink {...links.workspace} />
          {after}
        </Banner>
      )}
      <section class="summary" aria-label="Connection">
        <Fields fields={fields} />
      </section>
      {chain.length > 0 && <Chain {...result} />}
      {report.clients && <ClientsView report={report.clients} />}
    </>
  );
}

export function ConnectionView({ title, isBusy, hasClient, notice, result }: ConnectionPage) {
  const report = result?.report;
  const status = report?.verdict ?? (isBusy || notice !== undefined ? undefined : CANCELLED);
  const isRefused = report?.failure?.stage === 'client-certificate';
  const mayAsk = hasClient || report?.clientCertificate?.requested === true || report?.unavailable.length;
  const { stage, code = '' } = report?.failure ?? {};
  const mayBeOtherProtocol =
    stage === 'starttls' || (stage === 'handshake' && ['not-tls', 'closed', 'timed-out'].includes(code));
  useAnnouncement(isBusy ? 'Connecting…' : '');
  const description = result ? `Connection at ${result.time}` : 'Connection';
  return (
    <div class="page connection">
      <main tabIndex={-1} aria-busy={isBusy}>
        <Header heading={{ title, description, ...(status && { status }) }}>
          <Button icon={isBusy ? 'close' : 'refresh'} onClick={() => send(isBusy ? 'cancel' : 'retry')}>
            {isBusy ? 'Cancel' : 'Connect Again'}
          </Button>
          {mayBeOtherProtocol && (
            <Button icon="edit" onClick={() => send('chooseStarttls')}>
              Change STARTTLS…
            </Button>
          )}
          {!isBusy && Boolean(mayAsk) && (
            <Button icon="key" primary={isRefused} onClick={() => send('chooseClient')}>
              Use a Client Certificate…
            </Button>
          )}
          {report && report.chain.length > 0 && (
            <>
              <Button icon="eye" onClick={() => send('viewChain')}>
                View Certificates
              </Button>
              <Button icon="save" onClick={() => send('saveChain')}>
                Save Chain…
              </Button>
            </>
          )}
        </Header>
        {isBusy && <p class="note">Connecting…</p>}
        {notice !== undefined && (
          <Banner severity="error">
            <FileText text={notice} />
          </Banner>
        )}
        {result && <Details {...result} />}
      </main>
    </div>
  );
}
