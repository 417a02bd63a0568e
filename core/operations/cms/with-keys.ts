// The actions that need pkijs, as one chunk. Each further chunk would draw more code into the one that every command loads.
export { decrypt, encrypt, encryptDirectly } from './envelopes';
export { resign, sign } from './sign';
