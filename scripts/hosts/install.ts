// Installs the real runtimes that `npm run test:hosts` runs the product on.
import { installBun } from './bun';
import { installClients } from './clients';
import { installConvertJudges } from './convert-judges';
import { installReleases } from './openssl';
import { installServers } from './servers';
import { installShells } from './shells';
import { installTokens } from './tokens';
import { CURRENT, installVsCode } from './vscode';
import { installWine } from './wine';

installBun();
installClients();
installConvertJudges();
installReleases();
installServers();
installShells();
installTokens();
installWine();
installVsCode(CURRENT);
