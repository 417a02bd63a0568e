// npm runs this to make `pkiw` from a git URL, and after each install. Plain JavaScript, as no package may be there yet.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';

// Under `npm install --global`, npm passes that flag on, and so leaves this folder without the build's packages.
if (!existsSync('node_modules/esbuild'))
  execSync('npm ci --include=dev --ignore-scripts --global=false --prefix .', { stdio: ['ignore', 2, 2] });
execSync('npm run --silent --global=false --prefix . build', { stdio: ['ignore', 2, 2] });
