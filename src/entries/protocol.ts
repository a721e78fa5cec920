export { NuskitError } from '@nuskit/protocol';
