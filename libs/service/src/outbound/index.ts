export { isPrivateAddress } from './addresses';
export { openMailTransport } from './mail';
