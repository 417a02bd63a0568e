// Runs OpenSC's pkcs11-tool, since the package may hold no native module.
import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { delimiter, isAbsolute, join } from 'node:path';
import { MEGABYTE } from '../base/host';
import { isWindows } from '../base/paths';
import { Refusal } from '../base/problem';
import type { ToolCall, ToolResult } from '../base/tokens';

/** Long enough to find a key that must be touched. */
const MOST_SECONDS = 120;
const PIN_VARIABLE = 'PKIW_TOKEN_PIN';

/** Its installers do not always put it on the PATH, and an editor started from the Dock has a short one. */
const USUAL_FOLDERS = isWindows
  ? [join(process.env.ProgramFiles ?? 'C:\\Program Files', 'OpenSC Project', 'OpenSC', 'tools')]
  : process.platform === 'darwin'
    ? ['/Library/OpenSC/bin', '/opt/homebrew/bin', '/usr/local/bin']
    : [];

const LIBRARY_FOLDERS = [
  `/usr/lib/${process.arch === 'arm64' ? 'aarch64' : 'x86_64'}-linux-gnu`,
  '/usr/lib64',
  '/usr/lib',
  '/opt/homebrew/lib',
  '/usr/local/lib',
];

/** p11-kit's proxy stands for every module that is registered with it. */
export function usualModules(): (string | undefined)[] {
  const proxies = LIBRARY_FOLDERS.flatMap(folder =>
    ['p11-kit-proxy.so', 'p11-kit-proxy.dylib', 'libp11-kit.so.0'].map(name => join(folder, name)),
  );
  const proxy = isWindows ? undefined : proxies.find(path => existsSync(path));
  return proxy ? [proxy, undefined] : [undefined];
}

/** Never one in the working folder, where Windows would look first. */
function findTool(): string {
  const tool = [...(process.env.PATH ?? '').split(delimiter), ...USUAL_FOLDERS]
    .filter(folder => isAbsolute(folder))
    .map(folder => join(folder, isWindows ? 'pkcs11-tool.exe' : 'pkcs11-tool'))
    .find(path => existsSync(path));
  if (tool) return tool;
  const way = isWindows
    ? 'winget install OpenSC.OpenSC'
    : process.platform === 'darwin'
      ? 'brew install opensc'
      : 'sudo apt install opensc';
  throw new Refusal(`A token needs OpenSC's pkcs11-tool, which was not found. Install it, as with "${way}".`);
}

function execute(tool: string, words: readonly string[], cwd: string, pin: string | undefined) {
  const env = { ...process.env, ...(pin !== undefined && { [PIN_VARIABLE]: pin }) };
  const options = { cwd, env, timeout: MOST_SECONDS * 1000, maxBuffer: 16 * MEGABYTE, windowsHide: true };
  return new Promise<Omit<ToolResult, 'output'>>((resolve, reject) => {
    execFile(tool, words, options, (error, text, errors) => {
      if (error?.killed)
        reject(
          new Refusal(
            `The token did not answer in ${String(MOST_SECONDS)} seconds. Touch it if it blinks, and try again.`,
          ),
        );
      else
        resolve({
          ok: !error,
          text,
          errors: errors || (error ? `it ended with ${String(error.code ?? error.signal)}` : ''),
        });
    }).stdin?.end();
  });
}

/** The PIN goes in the tool's environment, which other users cannot read. The files hold only digests and what is public. */
export async function runTool({ module, words, pin, input, hasOutput }: ToolCall): Promise<ToolResult> {
  const tool = findTool();
  const folder = await mkdtemp(join(tmpdir(), 'pkiw-token-'));
  const inputPath = join(folder, 'input');
  const outputPath = join(folder, 'output');
  try {
    if (input) await writeFile(inputPath, input);
    const all = [
      ...(module === undefined ? [] : ['--module', module]),
      ...words,
      ...(pin === undefined ? [] : ['--login', '--pin', `env:${PIN_VARIABLE}`]),
      ...(input ? ['--input-file', inputPath] : []),
      ...(hasOutput ? ['--output-file', outputPath] : []),
    ];
    const result = await execute(tool, all, folder, pin);
    return { ...result, output: result.ok && hasOutput ? await readFile(outputPath) : undefined };
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
