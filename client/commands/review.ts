import { basename } from 'node:path';
import * as vscode from 'vscode';
import { numberToHex } from '../../core/base/bytes';
import { describeLocation, positionAt } from '../../core/base/location';
import { asRefusal, Refusal, type Warning } from '../../core/base/problem';
import { visible } from '../../core/base/wording';
import { StalePlan } from '../../core/ca/transaction';
import { inspectCertificateBody, ownerOf } from '../../core/inspect/objects/certificate';
import { ofCertificate } from '../../core/checks/lint/specimen';
import { planFindings } from '../../core/operations/shared/judging';
import { lintSettings } from '../settings';
import { CONFIG_LANGUAGE } from '../config-detection';
import { mountPage } from '../editors/page';
import { openInViewer } from '../editors/switch';
import { inert, showFailure } from '../notifications';
import type { ReviewPage } from '../protocol';
import { fileName } from '../workspace-files';
import type { Attempt, Signing } from './signing';

const REPLANNED = {
  message:
    'The config, the request or the CA changed while this was open, so nothing was signed. Check this new plan, and sign again.',
};

const shortPath = (path: string) => visible(vscode.workspace.asRelativePath(path));

/** The tab that shows what is about to be issued, or why nothing can be. */
export class Review {
  private revision = 0;
  private busy = false;
  /** Until the user chooses one, the profile follows the config. */
  private chosen: string | undefined;
  private extraNotices: readonly Warning[] = [];
  private panel: vscode.WebviewPanel | undefined;
  private show: (page: ReviewPage) => void = () => undefined;

  constructor(
    private readonly signing: Signing,
    private attempt: Attempt,
    private readonly extensionUri: vscode.Uri,
  ) {}

  open(): void {
    const title = `Sign ${visible(fileName(this.signing.request))}`;
    const panel = vscode.window.createWebviewPanel('pki.review', title, vscode.ViewColumn.Active, {
      enableFindWidget: true,
    });
    this.panel = panel;
    this.show = mountPage(panel, this.extensionUri, {
      ready: () => {
        this.show(this.page());
      },
      cancel: () => {
        panel.dispose();
      },
      retry: () => this.alone(() => this.replan()),
      chooseProfile: profile => {
        this.chosen = profile;
        return this.alone(() => this.replan());
      },
      sign: revision => this.alone(() => this.sign(revision)),
      goToNotice: index => this.goTo(this.notices()[index]),
    });
    const saves = vscode.workspace.onDidSaveTextDocument(({ languageId, uri }) => {
      const relevant = languageId === CONFIG_LANGUAGE || uri.fsPath === this.signing.request.fsPath;
      if (relevant) this.alone(() => this.replan()).catch(showFailure);
    });
    panel.onDidDispose(() => void saves.dispose());
  }

  /** A second click while the first is at work does nothing. */
  private async alone(step: () => Promise<void>): Promise<void> {
    if (this.busy) return;
    this.busy = true;
    try {
      await step();
    } finally {
      this.busy = false;
      this.show(this.page());
    }
  }

  private async replan(notices: readonly Warning[] = []): Promise<void> {
    this.attempt = await this.signing.plan(this.chosen);
    this.extraNotices = notices;
    this.revision++;
  }

  private async sign(revision: number): Promise<void> {
    const { result } = this.attempt;
    if (revision !== this.revision || result instanceof Refusal) return;
    const outcome = await result.plan.commit().catch(asRefusal);
    this.revision++;
    if (outcome instanceof StalePlan) return this.replan([REPLANNED]);
    if (outcome instanceof Refusal) {
      this.attempt = { ...this.attempt, result: outcome };
      return;
    }
    const [certificate = result.certificate] = outcome.certificates;
    const serial = numberToHex(certificate.serial);
    void vscode.window.showInformationMessage(inert(`Signed ${ownerOf(certificate)}, serial ${serial}.`));
    this.panel?.dispose();
    await openInViewer(vscode.Uri.file(result.output));
  }

  private notices(): readonly Warning[] {
    const { result } = this.attempt;
    return result instanceof Refusal
      ? [result]
      : [...this.extraNotices, ...result.warnings.filter(({ rule }) => !rule)];
  }

  private async goTo(notice: Warning | undefined): Promise<void> {
    if (!notice?.location) return;
    const { source, start, end } = notice.location;
    const position = (offset: number) => {
      const { line, column } = positionAt(source, offset);
      return new vscode.Position(line - 1, column - 1);
    };
    const selection = new vscode.Range(position(start), position(end));
    await vscode.window.showTextDocument(vscode.Uri.file(source.path), {
      selection,
      viewColumn: vscode.ViewColumn.Beside,
    });
  }

  private page(): ReviewPage {
    const { request, authority } = this.signing;
    const { profiles, profile, result } = this.attempt;
    return {
      page: 'review',
      revision: this.revision,
      request: shortPath(request.fsPath),
      authority: `${visible(authority.title)} (${shortPath(authority.configPath)}, [${visible(authority.section)}])`,
      profiles,
      profile,
      notices: this.notices().map(({ message, location }) => ({
        message: visible(message),
        place: location && describeLocation(location, shortPath(location.source.path)),
      })),
      plan:
        result instanceof Refusal
          ? undefined
          : {
              certificate: inspectCertificateBody(result.certificate, new Date()),
              findings: planFindings(ofCertificate(result.certificate), lintSettings(request), new Date()),
              files: result.plan.paths.map(shortPath),
              command: visible(result.command),
              directory: visible(basename(authority.directory)),
            },
    };
  }
}
