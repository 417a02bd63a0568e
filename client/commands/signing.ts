import { relative } from 'node:path';
import * as vscode from 'vscode';
import type { PassphraseQuestion } from '../../core/base/host';
import { asRefusal, Cancelled, Refusal, type Warning } from '../../core/base/problem';
import { Authority } from '../../core/ca/authority';
import { Excerpt } from '../../core/conf/excerpt';
import { loadConfigFile } from '../../core/conf/load';
import { profilesOf } from '../../core/language/find-authorities';
import { isWithin } from '../../core/base/paths';
import { planSigning, type SigningPlan } from '../../core/operations/ca';
import { CA_OPTIONS, type CaOptions } from '../../core/operations/ca-options';
import { equivalentCommand, Options } from '../../core/operations/options';
import { inert } from '../notifications';
import { unsavedDocument } from '../workspace-files';
import type { ChosenAuthority } from './choose-authority';

export interface Attempt {
  readonly profiles: readonly string[];
  readonly profile: string;
  readonly result:
    | Refusal
    | {
        readonly plan: SigningPlan;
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
      const options: CaOptions = new Options([
        ['config', short(configPath)],
        ['name', section],
        ...(choices.profile === usual ? [] : [['extensions', choices.profile] as const]),
        ['in', short(this.request.fsPath)],
        ['out', short(output)],
      ]);
      const plan = await planSigning(options, {
        ...host,
        passphrase: question => this.askPassphrase(question),
      });
      const unsaved = [vscode.Uri.file(configPath), this.request].filter(unsavedDocument).map(uri => ({
        message: `${vscode.workspace.asRelativePath(uri)} has unsaved changes, which are not used. Save it, and choose Check Again.`,
      }));
      const command = equivalentCommand('ca', CA_OPTIONS, options);
      return { ...choices, result: { plan, warnings: [...unsaved, ...plan.warnings], output, command } };
    } catch (error) {
      return { ...choices, result: asRefusal(error) };
    }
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
