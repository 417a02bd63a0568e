// The entry of the bundle that holds the commands which need core's engine.
export { signRequest } from './commands/sign-request';
