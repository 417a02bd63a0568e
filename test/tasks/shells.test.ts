import { expect, test } from 'vitest';
import { shellNamed, shellText } from '../../core/tasks/engine/shell-text';
import { Folder } from '../support/folder';

const AWKWARD = [
  '',
  "it's ‘so’",
  '"y" \\ z\\',
  '$(x) `x` $HOME %PATH%',
  'a;b&c|d<e>f',
  '*?[a]{b,c}~',
  '#x',
  '@x',
  '-a.b',
  'a,b',
  '1kb',
  '--',
  'é✓',
];
const NAME = "a [b] $c 'd' (e)";
const REPORT = `console.log(JSON.stringify([process.argv.slice(2), process.env.NOTE, fs.readFileSync(0, 'utf8')]))`;

test.each(['sh', 'bash', 'fish', ...(process.env.PKI_PWSH ? [process.env.PKI_PWSH] : [])])(
  'every kind of logged step does in %s what it says',
  shell => {
    const folder = new Folder({ 'report.cjs': `const fs = require('fs'); ${REPORT}` });
    const inner = name => folder.at(`${NAME}/${name}`);
    const text = `${AWKWARD.join('\n')}\n`;
    const steps = [
      { kind: 'folder', path: folder.at(NAME), secret: true },
      { kind: 'write', path: inner('text'), text },
      { kind: 'write', path: inner('empty'), text: '' },
      { kind: 'write', path: inner('part'), text: 'plain\n' },
      { kind: 'join', path: inner('joined'), parts: [inner('part'), inner('empty'), inner('part')] },
      { kind: 'remove', path: inner('part') },
      {
        kind: 'command',
        directory: folder.at(NAME),
        environment: { NOTE: AWKWARD.join() },
        words: ['node', folder.at('report.cjs'), ...AWKWARD],
        input: inner('text'),
        output: inner('out put'),
      },
    ];
    const log = new Folder({ 'log.ps1': shellText(steps, folder.path, shellNamed(shell)) });
    const env = {
      HOME: log.path,
      LC_ALL: 'C.UTF-8',
      POWERSHELL_TELEMETRY_OPTOUT: '1',
      POWERSHELL_UPDATECHECK: 'Off',
    };
    expect(log.run(shell, ['log.ps1'], { env })).toMatchObject({ status: 0, stderr: '' });
    expect(JSON.parse(folder.text(`${NAME}/out put`))).toEqual([AWKWARD, AWKWARD.join(), text]);
    expect(folder.text(`${NAME}/joined`)).toBe('plain\nplain\n');
    expect(Object.keys(folder.contents()).filter(name => name.endsWith('part'))).toEqual([]);
  },
);
