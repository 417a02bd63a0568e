// The shells for which `pkiw` has completions. Bash and fish are there for `npm test`.
import { join } from 'node:path';
import { onPath, requirePackages } from '../system-packages';
import { installFromCondaForge, toolFolder } from './conda';

const FOLDER = toolFolder('powershell');

export const POWERSHELL = join(FOLDER, 'bin', 'pwsh');

export function installShells(): void {
  requirePackages({ zsh: () => onPath('zsh') !== undefined });
  installFromCondaForge(FOLDER, ['powershell=7']);
}
