// Loaded before `pkiw`, it kills the process at the call number KILL_AT of those that rename, link or remove a file.
const fs = process.getBuiltinModule('node:fs');

let calls = 0;
for (const [module, names] of [
  [fs, ['renameSync', 'rmSync', 'unlinkSync']],
  [fs.promises, ['rename', 'rm', 'unlink', 'link']],
]) {
  for (const name of names) {
    const real = module[name];
    module[name] = (...values) => {
      if (calls++ === Number(process.env.KILL_AT)) process.kill(process.pid, 'SIGKILL');
      return real(...values);
    };
  }
}
