import * as vscode from 'vscode';
import { Cancelled } from '../../core/base/problem';

/** The user wants the question before this one. */
class Back extends Error {}

export interface Frame {
  readonly title: string;
  readonly canGoBack: boolean;
}

async function answerOf<Input extends vscode.QuickPick<vscode.QuickPickItem> | vscode.InputBox>(
  input: Input,
  { title, canGoBack }: Frame,
): Promise<Input> {
  Object.assign(input, {
    title,
    ignoreFocusOut: true,
    buttons: canGoBack ? [vscode.QuickInputButtons.Back] : [],
  });
  try {
    await new Promise((resolve, reject) => {
      input.onDidAccept(() => {
        if (!('selectedItems' in input) || input.selectedItems.length > 0) resolve(undefined);
      });
      input.onDidTriggerButton(() => reject(new Back()));
      input.onDidHide(() => reject(new Cancelled()));
      input.show();
    });
    return input;
  } finally {
    input.dispose();
  }
}

export async function pick<Item extends vscode.QuickPickItem>(
  frame: Frame,
  placeholder: string,
  items: readonly Item[],
): Promise<Item> {
  const picker = Object.assign(vscode.window.createQuickPick(), {
    placeholder,
    items,
    matchOnDescription: true,
  });
  return (await answerOf(picker, frame)).selectedItems[0] as Item;
}

export async function askSecret(frame: Frame, prompt: string): Promise<string> {
  return (
    await answerOf(
      Object.assign(vscode.window.createInputBox(), { prompt, placeholder: 'Passphrase', password: true }),
      frame,
    )
  ).value;
}

/** Puts the questions in turn. One that needs no asking gives false, and Back passes over it. */
export async function inTurn(
  title: string,
  questions: readonly ((frame: Frame) => Promise<boolean>)[],
): Promise<boolean> {
  const asked: number[] = [];
  for (let place = 0; place < questions.length; place++) {
    try {
      if (await questions[place]?.({ title, canGoBack: asked.length > 0 })) asked.push(place);
    } catch (error) {
      if (!(error instanceof Back)) throw error;
      place = (asked.pop() ?? 0) - 1;
    }
  }
  return asked.length > 0;
}
