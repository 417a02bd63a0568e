import 'node-forge/lib/des';
import 'node-forge/lib/rc2';

// Only the two ciphers of node-forge are loaded. Each of its modules adds itself to this object.
export { default as forge } from 'node-forge/lib/forge';
