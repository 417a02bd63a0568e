// Lint's advice on old versions of TLS, against real handshakes of each release.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { RELEASES } from '../../core/base/release';
import { fixesFor } from '../../core/language/fixes';
import { opensslOf } from '../../scripts/hosts/openssl';
import { applyEdits, openText } from '../support/configs';
import { words } from '../support/folder';
import { releaseFolder, runOf } from '../support/releases';

const START = 'openssl_conf = init\n[init]\nssl_conf = list\n[list]\nsystem_default = tls\n[tls]\n';

test.each([
  ['TLSv1', '-tls1'],
  ['TLSv1.1', '-tls1_1'],
])(
  'a client reaches a server of %s just when lint has no warning, and after its fix',
  async (version, only) => {
    const folder = releaseFolder();
    const server = spawn(
      opensslOf('1.1.1'),
      words(`s_server -unix socket -cert ca.crt -key ca.key -www ${only}`),
      {
        cwd: folder.path,
        env: { OPENSSL_CONF: '/dev/null' },
        stdio: ['ignore', 'pipe', 'ignore'],
      },
    );
    onTestFinished(async () => {
      server.kill();
      await once(server, 'exit');
    });
    let said = '';
    server.stdout.on('data', data => (said += data));
    await expect.poll(() => said).toContain('ACCEPT');

    for (const release of RELEASES) {
      const connects = text =>
        runOf(release, folder.write({ 'a.cnf': text }), 's_client -unix socket -brief', {
          OPENSSL_CONF: 'a.cnf',
        }).stderr.includes(`Protocol version: ${version}\n`);
      for (const ciphers of [
        '',
        'CipherString = DEFAULT:@SECLEVEL=1\n',
        'CipherString = DEFAULT@SECLEVEL=0\n',
      ]) {
        const text = `${START}MinProtocol = ${version}\n${ciphers}`;
        const document = await openText(text, folder, { release });
        const warning = document.diagnostics.find(({ code }) => code === 'security-level');
        expect.soft(connects(text), `${release} ${ciphers}`).toBe(!warning);
        for (const { edits } of warning ? await fixesFor(document, warning) : [])
          expect.soft(connects(applyEdits(text, edits)), `${release} ${ciphers} fixed`).toBe(true);
      }
    }
  },
);
