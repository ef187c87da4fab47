// tsup's bundle of declarations exports every class as a value. This names the ones that are.
export type * from './types.cjs';
export { anyOrder, Status, WebMock } from './types.cjs';
