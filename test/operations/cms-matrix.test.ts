import { testBothWays } from '../support/messages';

testBothWays((folder, line) => folder.tryOpenssl(line));
