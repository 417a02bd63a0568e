import { resolve } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { buildHostSuite } from '../../scripts/host-suite';
import { recordedLines, releasedWorkspace } from '../support/released';
import { openWorkbench } from '../support/workbench';

test("the last release's commands are registered, and take the arguments that they took", async () => {
  let report;
  const code = await openWorkbench(releasedWorkspace(), {
    payload: [
      ['extensionDevelopmentPath', `vscode-remote://${resolve()}`],
      ['extensionTestsPath', `vscode-remote://${buildHostSuite('released')}`],
    ],
    onConsole: text => (report ??= /In-host suite: (\{.*\})/.exec(text)?.[1]),
  });
  onTestFinished(code.close);
  await expect.poll(() => report, { timeout: 150_000 }).toBeDefined();
  const released = recordedLines('names.txt').flatMap(name => /^command (.*)/.exec(name)?.[1] ?? []);
  expect(JSON.parse(report)).toEqual({ commands: expect.arrayContaining(released), failures: [] });
});
