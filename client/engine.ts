// The entry of the bundle that holds all that needs core's engine.
export { signRequest } from './commands/sign-request';
export { showFile } from './editors/viewer';
