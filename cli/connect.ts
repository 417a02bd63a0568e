import { Refusal } from '../core/base/problem';
import { quote, suggestOneOf, visible } from '../core/base/wording';
import { describeClients } from '../core/checks/clients/report';
import { USUAL_LINT } from '../core/checks/lint/rule';
import { Excerpt } from '../core/conf/excerpt';
import { identityOf } from '../core/containers/identity';
import { ObjectFile } from '../core/containers/object-file';
import { describeFields } from '../core/inspect/describe';
import type { Status } from '../core/inspect/model';
import { machine } from '../core/node/machine';
import { readPassphrase, withPassphrases } from '../core/operations/shared/passphrases';
import { guessStarttls, hostAndPort, readAddress, readServerName, usualName } from '../core/tls/address';
import { MOST_SECONDS, type Server, STARTTLS_PROTOCOLS, USUAL_SECONDS } from '../core/tls/model';
import { judgeConnection } from '../core/workspace/connection/judge';
import { connectionFields, type ConnectionReport } from '../core/workspace/connection/report';
import { type Command, parseFlags, showedHelp } from './command';
import { toJson } from './json';
import { personAtTerminal } from './person';
import { SURROUNDING_FLAGS, surroundingsOf, withPublicRoots } from './surroundings';

export const USAGE = `Usage: pkiw connect [--name NAME] [--starttls PROTOCOL] [--ca-file FILE]... [--json]
                    [--cert FILE [--key FILE] [--passin SOURCE]] [--with PATH]...
                    [--alpn LIST] [--timeout SECONDS] [--pem] HOST[:PORT] | URL

Makes a TLS handshake, and says what is wrong with the server. The exit status is 1 unless a client would accept it.

  --name NAME          The name to ask for (SNI) and to expect, if it is not the host.
  --starttls PROTOCOL  ${STARTTLS_PROTOCOLS.join(', ')} or none.
                       By default it is guessed from the URL or the port.
  --ca-file FILE       Trust these roots, besides the public ones.
  --system-roots       Trust this system's roots too.
  --cert FILE          A client certificate, with its intermediates. It may be PKCS#12.
  --key FILE           Its key, if that is in another file.
  --passin SOURCE      The key's passphrase, as pass:TEXT, env:NAME, file:PATH, fd:NUMBER or stdin.
  --with PATH          Look in this file or folder for the server's certificate, its issuers and CRLs.
  --alpn LIST          The protocols to offer, such as h2,http/1.1.
  --timeout SECONDS    The limit for all of it. The default is ${String(USUAL_SECONDS)}.
  --json               Print the report as JSON.
  --pem                Print the chain as it was sent, and the report to standard error.
`;

const FLAGS = {
  name: { type: 'string' },
  starttls: { type: 'string' },
  cert: { type: 'string' },
  key: { type: 'string' },
  passin: { type: 'string' },
  alpn: { type: 'string' },
  timeout: { type: 'string' },
  json: { type: 'boolean' },
  pem: { type: 'boolean' },
  ...SURROUNDING_FLAGS,
} as const;

type Flags = ReturnType<typeof parseFlags<typeof FLAGS>>['values'];

function serverOf(target: string, flags: Flags): Server {
  const address = readAddress(target);
  const wanted = flags.starttls?.toLowerCase().replace('postgresql', 'postgres') ?? guessStarttls(address);
  const starttls = STARTTLS_PROTOCOLS.find(known => known === wanted);
  if (!starttls && wanted !== undefined && wanted !== 'none')
    throw new Refusal(
      `--starttls cannot be ${quote(wanted)}. ${suggestOneOf(wanted, [...STARTTLS_PROTOCOLS, 'none'])}`,
    );
  const seconds = Number(flags.timeout ?? USUAL_SECONDS);
  if (!(seconds > 0 && seconds <= MOST_SECONDS))
    throw new Refusal(`--timeout takes a number of seconds, up to ${String(MOST_SECONDS)}. Give one.`);
  const { host, port } = address;
  const name = flags.name === undefined ? usualName(host) : flags.name && readServerName(flags.name);
  return { host, port, name, starttls, seconds, alpn: flags.alpn?.split(',').filter(Boolean) };
}

async function identityIn({ cert, key, passin }: Flags) {
  if (cert === undefined) {
    if (key !== undefined) throw new Refusal('--key is the key of a client certificate. Give --cert too.');
    return undefined;
  }
  const person = { ...machine(), ...personAtTerminal() };
  const passphrase = passin === undefined ? undefined : await readPassphrase(passin, 0, person);
  const host = withPassphrases(person, passphrase, undefined);
  const file = (path: string, role: string) => new ObjectFile(new Excerpt(path), role, host);
  return identityOf(await file(cert, 'The client certificate').certificates(), file(key ?? cert, 'The key'));
}

async function filesIn(paths: readonly string[] | undefined): Promise<string[]> {
  if (!paths) return [];
  const { gather, mayHoldObjects } = await import('./gather');
  const { targets } = await gather(paths);
  return targets.filter(({ path, isNamed }) => isNamed || mayHoldObjects(path)).map(({ name }) => name);
}

const ORIGINS: Readonly<Record<string, string>> = {
  public: 'a public root',
  settings: 'from --ca-file',
  system: "one of this system's",
  server: 'sent by the server, and not trusted',
  workspace: 'from --with, and not trusted',
};

const lineOf = ({ label, detail }: Status) => `${label}: ${detail}`;

function describeChain({ chain, missing, root }: ConnectionReport): string {
  if (chain.length === 0) return '';
  const sent = chain.map(({ title, names = [], notAfter, link }, place) => {
    const facts = [
      names.length > 0 && `for ${names.join(', ')}`,
      notAfter && `until ${notAfter.slice(0, 10)}`,
    ];
    const state = link.level === 'good' ? link.label : `${link.label}: it ${link.detail}`;
    return `  ${String(place + 1)}. ${title} (${facts.filter(Boolean).join(', ') || 'unreadable'})\n     ${state}\n`;
  });
  const gaps = missing.map(
    ({ title, file }) => `  Not sent: ${title}${file ? `, in ${visible(file)}` : ''}\n`,
  );
  const end = root ? `  Root: ${root.title} (${ORIGINS[root.origin] ?? root.origin})\n` : '';
  return `\nChain, as sent\n${[...sent, ...gaps, end].join('')}`;
}

function describeReport(report: ConnectionReport): string {
  const { verdict, problems, workspace, failure, clients } = report;
  const advice = failure?.code === 'client-certificate-required' ? ' Use --cert and --key.' : '';
  const lines = [
    `${hostAndPort(report)}: ${lineOf(verdict)}${advice}`,
    ...problems.map(lineOf),
    ...(workspace ? [workspace.message] : []),
  ];
  return `${lines.join('\n')}\n\n${describeFields(connectionFields(report))}${describeChain(report)}${clients ? `\n${describeClients(clients)}` : ''}`;
}

export const run: Command = async words => {
  if (showedHelp(words, USAGE)) return 0;
  const { values, positionals } = parseFlags('connect', words, FLAGS);
  const [target, ...more] = positionals;
  if (target === undefined || more.length > 0)
    throw new Refusal('pkiw connect takes one server. Write "pkiw connect HOST:PORT".');
  if (values.json && values.pem) throw new Refusal('--json has the PEM of each certificate. Remove --pem.');
  const server = serverOf(target, values);
  const surroundings = await surroundingsOf({ ...values, with: await filesIn(values.with) });
  const identity = await identityIn(values);
  const attempt = await (await import('../core/node/tls')).connectTo(server, { identity });
  const report = await judgeConnection(attempt, await withPublicRoots(surroundings), {
    now: new Date(),
    expiryDays: USUAL_LINT.expiryDays,
    pathOf: visible,
    rootsFrom: '--ca-file',
  });
  if (values.pem) process.stdout.write(report.chain.map(({ pem }) => pem).join(''));
  process[values.pem ? 'stderr' : 'stdout'].write(
    values.json ? `${toJson(report)}\n` : describeReport(report),
  );
  return report.accepted ? 0 : 1;
};
