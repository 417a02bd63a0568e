import * as vscode from 'vscode';
import { Refusal } from '../../core/base/problem';
import { showFailure } from '../notifications';
import { chooseAuthority } from './choose-authority';
import { chooseRequest } from './choose-request';
import { Review } from './review';
import { Signing } from './signing';

export async function signRequest(given: vscode.Uri | undefined, extensionUri: vscode.Uri): Promise<void> {
  try {
    if (!vscode.workspace.isTrusted) {
      throw new Refusal(
        'Signing is off in Restricted Mode, because a config decides which files are read and written. Trust this workspace to sign.',
      );
    }
    const request = given ?? (await chooseRequest());
    if (request.scheme !== 'file')
      throw new Refusal('Signing needs the request and the CA on disk. Save the request as a file first.');
    const signing = new Signing(request, await chooseAuthority());
    new Review(signing, await signing.plan(undefined), extensionUri).open();
  } catch (error) {
    showFailure(error);
  }
}
