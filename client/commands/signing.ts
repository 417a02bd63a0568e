import { relative } from 'node:path';
import * as vscode from 'vscode';
import type { PassphraseQuestion } from '../../core/base/host';
import { asRefusal, Cancelled, Refusal, type Warning } from '../../core/base/problem';
import { Authority } from '../../core/ca/authority';
import { Excerpt } from '../../core/conf/excerpt';
import { loadConfigFile } from '../../core/conf/load';
import { profilesOf } from '../../core/language/find-authorities';
import { isWithin } from '../../core/base/paths';
import { ca } from '../../core/operations/ca';
import type { CaOption } from '../../core/operations/ca/options';
import { equivalentCommand, Options } from '../../core/operations/options';
import type { Plan } from '../../core/operations/run';
import type { CertificateBody } from '../../core/x509/certificate';
import { basicConstraints } from '../../core/x509/extensions/basic-constraints';
import { findValue } from '../../core/x509/extensions/type';
import { inert } from '../notifications';
import { unsavedDocument } from '../workspace-files';
import type { ChosenAuthority } from './choose-authority';

export interface Attempt {
  readonly profiles: readonly string[];
  readonly profile: string;
  readonly result:
    | Refusal
    | {
        readonly plan: Plan;
        readonly certificate: CertificateBody;
        readonly warnings: readonly Warning[];
        readonly output: string;
        readonly command: string;
      };
}

/** One request and one CA, which may be planned several times before the user signs. */
export class Signing {
  /** Kept in memory while the review is open, so that a change of profile does not ask again. */
  private passphrase: string | undefined;

  constructor(
    readonly request: vscode.Uri,
    readonly authority: ChosenAuthority,
  ) {}

  /** With no `chosen` profile, the CA's own x509_extensions. */
  async plan(chosen: string | undefined): Promise<Attempt> {
    const { configPath, section, host } = this.authority;
    let choices: Omit<Attempt, 'result'> = { profiles: [], profile: '' };
    try {
      const authority = Authority.select(await loadConfigFile(configPath, host), new Excerpt(section));
      const usual = authority.get('x509_extensions')?.text ?? '';
      const profiles = [...new Set([usual, ...profilesOf(authority)])];
      choices = { profiles, profile: chosen !== undefined && profiles.includes(chosen) ? chosen : usual };

      const output = await this.freeOutputPath();
      const short = (path: string) =>
        isWithin(host.directory, path) ? relative(host.directory, path).replace(/^-/, './-') : path;
      const options = new Options<CaOption>([
        ['config', short(configPath)],
        ['name', section],
        ...(choices.profile === usual ? [] : [['extensions', choices.profile] as const]),
        ['in', short(this.request.fsPath)],
        ['out', short(output)],
      ]);
      // The review takes the place of the questions that -batch leaves out.
      const plan = await ca.plan(new Options([...options.given, ['batch']]), {
        ...host,
        passphrase: question => this.askPassphrase(question),
      });
      const [certificate] = plan.certificates;
      if (!certificate) throw new Cancelled();
      const unsaved = [vscode.Uri.file(configPath), this.request].filter(unsavedDocument).map(uri => ({
        message: `${vscode.workspace.asRelativePath(uri)} has unsaved changes, which are not used. Save it.`,
      }));
      const command = equivalentCommand('ca', ca.options, options);
      return {
        ...choices,
        result: {
          plan,
          certificate,
          warnings: [...unsaved, ...this.doubts(certificate, choices.profiles), ...plan.warnings],
          output,
          command,
        },
      };
    } catch (error) {
      const refusal = asRefusal(error);
      if (refusal.code !== 'unset-environment-variable') return { ...choices, result: refusal };
      return {
        ...choices,
        result: new Refusal(
          `${refusal.message} The setting pki.environment can also give it.`,
          refusal.location,
        ),
      };
    }
  }

  /** What a person at the command line would have had to type, and so would know. */
  private doubts({ version, extensions }: CertificateBody, profiles: readonly string[]): Warning[] {
    const { configPath, directory, sharedWith } = this.authority;
    const short = (path: string) => vscode.workspace.asRelativePath(path);
    const choose =
      profiles.length > 1
        ? 'Choose a section under "Extensions from".'
        : "Set x509_extensions in the CA's section.";
    const messages = [
      sharedWith &&
        `The files of ${short(configPath)} are not in its own folder, so its paths were taken from ${short(directory)}. That makes it the CA of ${short(sharedWith)}.`,
      version === 1n &&
        `With no extensions this is a version 1 certificate, which TLS clients refuse. ${choose}`,
      findValue(extensions, basicConstraints)?.ca &&
        'This will be a CA: its holder can issue certificates that this CA vouches for.',
    ];
    return messages.filter(message => typeof message === 'string').map(message => ({ message }));
  }

  /** Beside the request, and never over another file. */
  private async freeOutputPath(): Promise<string> {
    const stem = this.request.fsPath.replace(/(\.(csr|req|p10|pem|der|txt))+$/i, '');
    for (let number = 1; ; number++) {
      const path = `${stem}${number > 1 ? `-${String(number)}` : ''}.crt`;
      if (!(await this.authority.host.files.kind(path))) return path;
    }
  }

  private async askPassphrase({ path, failures }: PassphraseQuestion): Promise<string> {
    if (this.passphrase !== undefined && failures === 0) return this.passphrase;
    const key = inert(vscode.workspace.asRelativePath(path));
    this.passphrase = await vscode.window.showInputBox({
      title: inert(`Sign with ${this.authority.title}`),
      prompt:
        failures > 0
          ? `That passphrase is wrong. Type the one for ${key}.`
          : `Type the passphrase for ${key}.`,
      placeHolder: 'Passphrase',
      password: true,
      ignoreFocusOut: true,
    });
    if (this.passphrase === undefined) throw new Cancelled();
    return this.passphrase;
  }
}
