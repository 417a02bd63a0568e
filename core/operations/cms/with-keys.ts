// The actions that need pkijs, as one chunk. Each further chunk would draw more code into the one that every command loads.
import { decrypt, encrypt, encryptDirectly } from './envelopes';
import { resign, sign } from './sign';

export const WORKS = { decrypt, encrypt, encryptDirectly, resign, sign };
